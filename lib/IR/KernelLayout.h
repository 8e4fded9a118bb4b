// What a kernel is specialised on: where its columns lie, and what it does with its results.
//
// A kernel runs over a tile, which consists of runs with equal numbers of rows. The kernel's lanes
// take consecutive rows of one run.
#pragma once

#include "IR/Interface.h"
#include "rpn/Column.h"

namespace rpn {

struct ElementInfo {
  unsigned bytes;
  bool isInteger;
  bool isSigned;
};

inline constexpr ElementInfo elementTable[] = {
#define RPN_ELEMENT(Name, CName, NumPyName, Stored)                                                \
  {sizeof(Stored), std::is_integral_v<Stored>, std::is_signed_v<Stored>},
#include "rpn/detail/Elements.def"
};

constexpr const ElementInfo &infoOf(Element element) {
  return elementTable[static_cast<std::size_t>(element)];
}

/// The element type that holds a port's numbers without conversion, or else an array's handle.
constexpr Element plainElementOf(Type type) {
  return type == Type::Float     ? Element::Float64
         : type == Type::Float32 ? Element::Float32
                                 : Element::Int64;
}

/// The directions in which a value may change within a tile, as a bit mask.
enum class Variation : std::uint8_t { None = 0, ByRow = 1, ByRun = 2, Both = 3 };

constexpr Variation operator|(Variation a, Variation b) {
  return static_cast<Variation>(static_cast<unsigned>(a) | static_cast<unsigned>(b));
}

/// How a kernel addresses a port's rows within one run.
enum class Access : std::uint8_t {
  Unused,
  /// All rows have the same value.
  Uniform,
  /// The rows are PortLayout::step elements apart. For an output, the step is 1.
  Spaced,
  /// The stride between rows is known only at run time.
  Strided,
  /// This port and the next are the real and imaginary parts of contiguous complex numbers.
  RealPart,
  ImaginaryPart,
};

struct PortLayout {
  /// Never complex.
  Element element = Element::Float64;
  Access access = Access::Spaced;
  std::int8_t step = 1;
  Variation variation = Variation::Both;

  bool operator==(const PortLayout &) const = default;
};

/// Whether a kernel reduces its results instead of storing them, and in which direction. A kernel
/// that folds stores one partial result for each block of rows. Array/Reducer.h gives the order in
/// which it combines the rows.
enum class Fold : std::uint8_t {
  None,
  /// A block is up to `foldedRows` rows of one run. Partial results are stored run after run.
  Rows,
  /// A block is the same row of up to `foldedRuns` runs. Partial results are stored row after row.
  Runs,
};

inline constexpr std::size_t foldLanes = 16;
inline constexpr std::size_t foldedRuns = 16;
inline constexpr std::size_t foldedRows = 8 * foldLanes;
/// The most partial results of one tile. Each takes a cell, and for some reductions a second cell,
/// which lies this many cells after the first.
inline constexpr std::size_t mostPartialResults = 1280;

/// A kernel with more ports than this has the plain layout, so that its code can loop over them.
inline constexpr std::size_t mostSpecializedPorts = 64;

struct KernelStyle {
  Fold fold = Fold::None;
  /// Used only with a fold. A Mean is given as a Sum.
  Reduction reduction = Reduction::Sum;
  std::uint8_t mostLanes = 64;

  bool operator==(const KernelStyle &) const = default;
};

struct KernelLayout : KernelStyle {
  /// The parameters, and then the results.
  std::vector<PortLayout> ports;
};

/// The plain layout, in which every column is contiguous and has its port's type.
inline KernelLayout plainLayoutOf(const Function &main) {
  KernelLayout layout;
  for (const Port &port : columnsOf(main))
    layout.ports.push_back({plainElementOf(port.type)});
  return layout;
}

} // namespace rpn
