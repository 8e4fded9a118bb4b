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
/// The fast path of Program::operator(): machine code that takes `arity` doubles, returns a double,
/// and cannot fail. `arity` is `closed` while there is no such code.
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

/// The results of Program::evaluate(). The elements of any arrays among them live as long as this
/// object, or a copy of it.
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
  /// The program's `out` results, or else its one unnamed result. Empty if it gives no value.
  [[nodiscard]] std::span<const Variable> results() const;
  [[nodiscard]] std::vector<FunctionInfo> functions() const;
  /// The warnings about the source text. Warnings about data go only to Options::onWarning.
  [[nodiscard]] std::span<const Diagnostic> warnings() const;
  /// A program that calls the function of this name.
  [[nodiscard]] Program function(std::string_view name) const;
  /// A program that returns this one's results, followed by their derivatives by the parameters in
  /// `by`. The derivative by `x` is named `d_x`, or with several results `d_r_x` for the result
  /// `r`. An unnamed result gets the name `result`.
  [[nodiscard]] Program grad(std::vector<std::string> by) const;

  /// Calls a program that has one real result, and converts that to a double. Use run() to get the
  /// result in its own type.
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

  /// Calls a program whose results are numbers. `results` must have exactly one element for each.
  void run(std::span<const Value> arguments, std::span<Value> results) const;
  [[nodiscard]] std::vector<Value> run(std::span<const Value> arguments) const;
  [[nodiscard]] std::vector<Value> run(std::initializer_list<Value> arguments = {}) const {
    return run(std::span(arguments));
  }
  /// Calls any program, including one that returns arrays.
  [[nodiscard]] Results evaluate(std::span<const Value> arguments) const;
  [[nodiscard]] Results evaluate(std::initializer_list<Value> arguments = {}) const {
    return evaluate(std::span(arguments));
  }

  /// Returns the machine code, which lives as long as the program. Throws unless `Signature`
  /// matches the program. Its types are `double`, `float`, their `std::complex`, and
  /// `std::int64_t`.
  ///
  /// A program with several results returns void, and takes a pointer for each result after its
  /// parameters. An array parameter is a pointer and a length. For each array result, the caller
  /// passes a pointer and a length to be filled, directly after the parameters. Array results do
  /// not count towards the "several results".
  ///
  /// Nothing is thrown through the pointer: after a run-time error the results are NaN, or 0 for an
  /// int, and takePointerError() has the cause.
  template <class Signature>
  [[nodiscard]] Signature *pointer() const {
    using Types = detail::SignatureOf<Signature>;
    return reinterpret_cast<Signature *>(checkedPointer(Types::params(), Types::results()));
  }

  /// Runs the program once for each row, with one input for each parameter and one output for each
  /// result. An array parameter gets its whole input in every row. An output may be the same column
  /// as an input, but any other overlap is an error. A run-time error names the first row that
  /// failed, and all rows before that one have been written.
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

  /// Reduces each result over all rows, without storing the rows' results. The outcome is the same,
  /// bit for bit, for any number of threads.
  [[nodiscard]] std::vector<Value> reduce(Reduction reduction, std::span<const Column> inputs,
                                          MapOptions options = {}) const;
  [[nodiscard]] std::vector<Value> reduce(Reduction reduction, std::initializer_list<Column> inputs,
                                          MapOptions options = {}) const {
    return reduce(reduction, std::span(inputs), options);
  }

  /// Like map(), but for arrays that broadcast as in NumPy. All outputs have one shape, which may
  /// be larger than the inputs' common shape. An error names a row that failed, by its index in
  /// row-major order, and leaves the outputs partly written. `threads` is as in MapOptions.
  void mapViews(const std::vector<View> &inputs, const std::vector<OutView> &outputs,
                unsigned threads = 0) const;
  /// Reduces each result along `axes` of the inputs' common shape. Each output has the remaining
  /// axes, and must overlap no input. The outcome is the same, bit for bit, for any number of
  /// threads.
  void reduceViews(Reduction reduction, const std::vector<std::size_t> &axes,
                   const std::vector<View> &inputs, const std::vector<OutView> &outputs,
                   unsigned threads = 0) const;

  /// Like rpn::emit(), with the program's own text and options.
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

/// Compiles text in the syntax that Options::syntax selects. Throws rpn::Error.
RPN_EXPORT Program compile(std::string_view text, Options options = {});

/// Returns and clears the error of this thread's latest failed call through Program::pointer().
/// Returns null if there is none.
RPN_EXPORT std::exception_ptr takePointerError() noexcept;

/// Sets, for the whole process, whether Engine::Auto may start a thread on which LLVM compiles hot
/// programs. By default it may. Without that thread, a hot formula stays in the quick tier, and a
/// hot program with loops or recursion is compiled by the thread that calls it.
RPN_EXPORT void allowBackgroundThread(bool isAllowed) noexcept;

/// "major.minor.patch".
RPN_EXPORT const char *version() noexcept;

} // namespace rpn
