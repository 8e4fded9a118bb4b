// Running a kernel over columns that do not all have its layout: those pass through buffers, a
// block at a time. A compiled kernel mostly fits its columns. The exceptions are short runs that
// are joined into one, the plain kernel of a program with many ports, and scalar calls for each
// row.
#pragma once

#include "Array/Elements.h"
#include "Array/KernelCall.h"

namespace rpn {

class Packer {
public:
  /// `elements` and `cursors` are those of the columns, and `rows` is the length of their runs.
  Packer(const CompiledKernel &compiled, std::span<const Element> elements,
         std::span<const rpn_cursor> cursors, std::size_t rows, bool joinsRuns, Arena &arena);

  /// As KernelCall::run(), for cursors with the same strides.
  Failure run(KernelCall &kernel, std::size_t rows, std::size_t runs,
              std::span<const rpn_cursor> cursors);

private:
  struct Packed {
    std::size_t port;
    Copier copy;
    std::ptrdiff_t size;
    char *buffer;
  };

  Failure runBlock(KernelCall &kernel, Subtile block, bool followsItsLike,
                   std::span<const rpn_cursor> cursors);

  std::size_t inputs;
  bool joinsRuns;
  Arena &arena;
  std::span<Packed> packed;
  std::span<rpn_cursor> inBlock;
  std::size_t bufferedRows = 0;
};

} // namespace rpn
