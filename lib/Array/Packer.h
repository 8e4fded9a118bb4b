// Running a kernel over columns that do not all match its layout. Those that do not are copied
// through buffers, a block of rows at a time.
//
// A kernel is usually compiled to match its columns. The exceptions are short runs that are joined
// into one, a real result with a complex output, the plain kernel of a program with many ports, and
// the kernel that makes a scalar call for each row.
#pragma once

#include "Array/Elements.h"
#include "Array/KernelCall.h"

namespace rpn {

class Packer {
public:
  /// `elements` and `cursors` describe the actual columns, and `rows` is the length of their runs.
  Packer(const CompiledKernel &compiled, std::span<const Element> elements,
         std::span<const rpn_cursor> cursors, std::size_t rows, bool joinsRuns, Arena &arena);

  /// Like KernelCall::run(). The cursors must have the strides that the constructor was given.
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
