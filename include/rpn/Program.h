// Compiling text at run time, and calling the result.
#pragma once

#include "rpn/Column.h"
#include "rpn/Emit.h"
#include "rpn/Error.h"
#include "rpn/Options.h"
#include "rpn/View.h"

#include <array>
#include <atomic>
#include <exception>
#include <memory>
#include <span>

namespace rpn {

namespace detail {
/// Lets a call go straight to machine code that takes doubles, gives one, and cannot fail.
struct Shortcut {
  static constexpr std::size_t closed = SIZE_MAX;
  std::atomic<std::size_t> arity = closed;
  /// Set before `arity`, and again when better code is ready.
  std::atomic<void *> code = nullptr;
};
struct ProgramAccess;

consteval ValueType arrayTypeOf(ValueType element) {
  switch (element) {
#define RPN_NUMBER(Id, ...)                                                                        \
  case ValueType::Id:                                                                              \
  case ValueType::Id##Array: return ValueType::Id##Array;
#include "rpn/detail/Types.def"
  }
  return element;
}

template <class Signature>
struct SignatureOf;
template <class Result, class... Params>
struct SignatureOf<Result(Params...)> {
  static std::vector<ValueType> params() { return {typeOf<Params>()...}; }
  static std::vector<ValueType> results() {
    if constexpr (std::is_void_v<Result>)
      return {};
    else
      return {valueTypeOf<Result>()};
  }
  template <class T>
  static consteval ValueType typeOf() {
    static_assert(!std::is_reference_v<T>, "rpn: parameters are passed by value");
    if constexpr (std::is_pointer_v<T>)
      return arrayTypeOf(valueTypeOf<std::remove_const_t<std::remove_pointer_t<T>>>());
    else
      return valueTypeOf<T>();
  }
};
} // namespace detail

/// One of a program's `fn` definitions or `extern fn` declarations.
struct FunctionInfo {
  std::string name;
  std::vector<Variable> params;
  /// Empty if it gives no value.
  std::vector<Variable> results;
  bool isExtern = false;
};

/// The results of a call. The arrays among them live as long as this, or a copy of it.
struct Results {
  [[nodiscard]] const Value &operator[](std::size_t i) const { return values[i]; }

  std::vector<Value> values;
  std::shared_ptr<const void> arrays;
};

/// A compiled program. It is immutable, cheap to copy, and callable from any number of threads; the
/// last copy frees the code. A run-time error throws rpn::Error, and an exception from one of the
/// host's own callbacks passes through.
class RPN_EXPORT Program {
public:
  [[nodiscard]] std::span<const Variable> params() const;
  /// The `out` results, or one without a name, or none.
  [[nodiscard]] std::span<const Variable> results() const;
  [[nodiscard]] std::vector<FunctionInfo> functions() const;
  /// Those about the text. Warnings about data go to Options::onWarning alone.
  [[nodiscard]] std::span<const Diagnostic> warnings() const;
  /// A program that calls the function of this name.
  [[nodiscard]] Program function(std::string_view name) const;
  /// A program that gives its derivatives by these parameters after its own results: `d_x`, or with
  /// several results `d_r_x`. An unnamed result is then called `result`.
  [[nodiscard]] Program grad(std::vector<std::string> by) const;

  /// Calls a program that has one real result, and converts that to a double. run() keeps its type.
  template <class... Arguments>
    requires(std::convertible_to<Arguments, Value> && ...)
  double operator()(Arguments... arguments) const {
    if constexpr ((std::is_arithmetic_v<Arguments> && ...)) {
      using Direct = double(decltype(static_cast<double>(arguments))...);
      if (state->arity.load(std::memory_order_acquire) == sizeof...(Arguments)) [[likely]]
        return reinterpret_cast<Direct *>(state->code.load(std::memory_order_acquire))(
            static_cast<double>(arguments)...);
    }
    if constexpr ((std::is_floating_point_v<Arguments> && ...))
      return callWithFloats(std::array<double, sizeof...(Arguments)>{arguments...});
    else
      return callWithValues(std::array<Value, sizeof...(Arguments)>{arguments...});
  }
  double operator()(std::span<const double> arguments) const { return callWithFloats(arguments); }

  /// Calls a program whose results are numbers. `results` must have room for exactly those.
  void run(std::span<const Value> arguments, std::span<Value> results) const;
  [[nodiscard]] std::vector<Value> run(std::span<const Value> arguments) const;
  [[nodiscard]] std::vector<Value> run(std::initializer_list<Value> arguments = {}) const {
    return run(std::span(arguments));
  }
  /// Calls any program, and so one that gives arrays.
  [[nodiscard]] Results evaluate(std::span<const Value> arguments) const;
  [[nodiscard]] Results evaluate(std::initializer_list<Value> arguments = {}) const {
    return evaluate(std::span(arguments));
  }

  /// The machine code, as a function of `double`, `float`, their `std::complex`, and
  /// `std::int64_t`. A program with several results returns void and takes a pointer for each after
  /// its parameters. An array is a pointer and a length. For each array that it gives, it takes one
  /// of that length to fill, directly after its parameters; those do not count as results. Throws
  /// unless `Signature` is the program's. The code lives as long as the program.
  ///
  /// Nothing is thrown through the pointer: after a run-time error the results are NaN, or 0 for an
  /// int, and takePointerError() has the cause.
  template <class Signature>
  [[nodiscard]] Signature *pointer() const {
    using Types = detail::SignatureOf<Signature>;
    return reinterpret_cast<Signature *>(checkedPointer(Types::params(), Types::results()));
  }

  /// Runs the program once for each row, with one input for each parameter and one output for each
  /// result. The input for an array parameter is the whole array, the same for every row. An output
  /// may be one of the inputs; any other overlap is an error. After a run-time
  /// error, which names the first row that failed, the rows before that one are written.
  void map(std::span<const Column> inputs, std::span<const OutColumn> outputs,
           MapOptions options = {}) const;
  void map(std::initializer_list<Column> inputs, std::initializer_list<OutColumn> outputs,
           MapOptions options = {}) const {
    map(std::span(inputs), std::span(outputs), options);
  }
  template <std::convertible_to<OutColumn> Output>
  void map(std::initializer_list<Column> inputs, Output &&output, MapOptions options = {}) const {
    map(inputs, {OutColumn(std::forward<Output>(output))}, options);
  }

  /// Reduces each result over all rows without storing them. The bits do not depend on the threads.
  [[nodiscard]] std::vector<Value> reduce(Reduction reduction, std::span<const Column> inputs,
                                          MapOptions options = {}) const;
  [[nodiscard]] std::vector<Value> reduce(Reduction reduction, std::initializer_list<Column> inputs,
                                          MapOptions options = {}) const {
    return reduce(reduction, std::span(inputs), options);
  }

  /// As map(), for arrays that broadcast as NumPy's do. Every output has the shape of the result,
  /// which may be larger than that of the inputs. An error names a row that failed, counting with
  /// the last index fastest; the outputs are then partly written. `threads` is as in MapOptions.
  void mapViews(const std::vector<View> &inputs, const std::vector<OutView> &outputs,
                unsigned threads = 0) const;
  /// Reduces each result along these axes of the inputs' common shape, into an output that has the
  /// other axes and overlaps no input. The bits do not depend on the threads.
  void reduceViews(Reduction reduction, const std::vector<std::size_t> &axes,
                   const std::vector<View> &inputs, const std::vector<OutView> &outputs,
                   unsigned threads = 0) const;

  /// As rpn::emit() on the program's text and options.
  [[nodiscard]] std::string emit(const EmitOptions &what) const;

private:
  friend struct detail::ProgramAccess;
  explicit Program(std::shared_ptr<detail::Shortcut> shared) : state(std::move(shared)) {}

  [[nodiscard]] double callWithFloats(std::span<const double> arguments) const;
  [[nodiscard]] double callWithValues(std::span<const Value> arguments) const;
  [[nodiscard]] void *checkedPointer(std::vector<ValueType> params,
                                     std::vector<ValueType> results) const;

  std::shared_ptr<detail::Shortcut> state;
};

/// Reads postfix, infix or IR text. Throws rpn::Error.
RPN_EXPORT Program compile(std::string_view text, Options options = {});

/// What stopped this thread's latest failed call through Program::pointer(), or null if none has
/// failed since this was last asked.
RPN_EXPORT std::exception_ptr takePointerError() noexcept;

/// Whether Engine::Auto may start a thread on which LLVM compiles hot programs. By default it may.
/// While it may not, a hot formula stays in the quick tier, and a hot program with loops or
/// recursion is compiled by the thread that calls it. This holds for the whole process.
RPN_EXPORT void allowBackgroundThread(bool isAllowed) noexcept;

/// "major.minor.patch".
RPN_EXPORT const char *version() noexcept;

} // namespace rpn
