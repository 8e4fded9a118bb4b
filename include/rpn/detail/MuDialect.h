// The interface through which the parser of muparser's language looks up what a host has defined.
// This is how librpn-muparser speaks to librpn, and may change in any release.
#pragma once

#include "rpn/Program.h"
#include "rpn/detail/NativeFunction.h"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rpn::muparser {

/// The numbers are those of muparser's error codes.
enum class Fault : std::uint8_t {
  UnexpectedOperator = 0,
  UnknownToken = 1,
  UnexpectedEnd = 2,
  UnexpectedSeparator = 3,
  ListInParentheses = 4,
  UnexpectedNumber = 5,
  UnexpectedVariable = 6,
  UnexpectedParenthesis = 7,
  UnexpectedString = 8,
  StringExpected = 9,
  NumberExpected = 10,
  MissingParenthesis = 11,
  UnexpectedFunction = 12,
  UnterminatedString = 13,
  TooManyArguments = 14,
  TooFewArguments = 15,
  StringOperand = 16,
  StringResult = 17,
  Empty = 25,
  UnexpectedConditional = 32,
  MissingElse = 33,
  MisplacedColon = 34,
  ControlCharacter = 38,
};

/// A syntax error. The position and the token are those that muparser reports, except that a string
/// token is given as it is spelled in the formula.
struct RPN_EXPORT Mistake {
  Fault fault;
  int position;
  std::string token;
  /// The offset at which the faulty text starts.
  std::size_t culprit = 0;
};

enum class Role : std::uint8_t { Function, Binary, Prefix, Postfix };

/// A function or an operator.
struct Callable {
  static constexpr int anyArity = -1;

  std::string_view name;
  int arity = 1;
  /// The name of the built-in that computes it. If this is empty, `callback` points to the host's
  /// record of the function.
  std::string_view builtin{};
  const void *callback = nullptr;
  int precedence = 0;
  bool groupsRight = false;
  /// A call with constant arguments is made once, while the formula is parsed.
  bool isFoldable = false;
  /// Its first argument is a string, which `arity` counts too.
  bool takesString = false;
};

inline constexpr int signPrecedence = 6;
inline constexpr const char *defaultNameCharacters =
    "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// Every excerpt of the formula that the parser passes to these functions is a view into `formula`.
class RPN_EXPORT Dialect {
public:
  Dialect() = default;
  Dialect(const Dialect &) = delete;
  Dialect &operator=(const Dialect &) = delete;
  virtual ~Dialect() = default;

  /// Finds the function whose name is exactly `text`, or the longest operator that `text` starts
  /// with.
  [[nodiscard]] virtual std::optional<Callable> find(Role role, std::string_view text) const = 0;
  [[nodiscard]] virtual std::optional<double> findConstant(std::string_view name) const = 0;
  /// Returns a key for the variable, which is the same for all its names, or an empty view if there
  /// is no such variable. `mayCreate` says that the name means nothing else, and stands where a
  /// variable is allowed.
  virtual std::string_view findVariable(std::string_view name, bool mayCreate) = 0;
  [[nodiscard]] virtual bool createsVariables() const = 0;
  [[nodiscard]] virtual bool isString(std::string_view /*name*/) const { return false; }
  /// Tries the host's own number readers at `position`. On success, advances `position`.
  virtual std::optional<double> readNumber(std::string_view /*text*/,
                                           std::uint32_t & /*position*/) {
    return std::nullopt;
  }
  /// Called once for each mention of a variable, in the order of the text.
  virtual void noteVariable(std::string_view /*mention*/) {}
  /// Returns the function through which machine code calls `callable.callback`. If that takes a
  /// string, `string` is the argument as it is spelled: a literal or a name.
  virtual detail::NativeFunction bind(const Callable & /*callable*/, std::size_t /*numbers*/,
                                      std::string_view /*string*/) {
    return {};
  }
  /// These return a function that reads the host's variable, and one that writes its argument to
  /// the variable. `variable` is a key from findVariable().
  virtual detail::NativeFunction bindLoad(std::string_view /*variable*/) { return {}; }
  virtual detail::NativeFunction bindStore(std::string_view /*variable*/) { return {}; }

  /// The parser sets this to its own copy of the text.
  std::string_view formula;
  std::string_view nameCharacters = defaultNameCharacters;
  std::string_view operatorCharacters;
  char separator = ',';
  char decimalMark = '.';
  char groupMark = '\0';
  bool hasBuiltinOperators = true;
  bool hasDecimalNumbers = true;
  /// Set for text from the command line rather than from a host. Then a space may follow a
  /// function's name, the longer of two operators wins, RPN's long forms such as `log(x, b)` are
  /// accepted, and results get readable names.
  bool isForCommandLine = false;
  /// The parser lists here the variables that the host must write after each evaluation. The
  /// program returns their values after the formula's own results.
  std::vector<std::string> assignedVariables;
  /// The parser sets this if it has called a callback, whose result is now a constant of the
  /// program.
  bool hasFoldedCallback = false;
};

/// Compiles a formula. A variable that the formula reads before any callback or store becomes a
/// parameter. Throws Mistake, or Error if a limit is exceeded.
RPN_EXPORT Program compile(std::string_view text, Dialect &dialect, bool optimizes);
/// Runs a program whose parameters and results are all floats.
RPN_EXPORT void run(const Program &program, const double *arguments, double *results);

} // namespace rpn::muparser
