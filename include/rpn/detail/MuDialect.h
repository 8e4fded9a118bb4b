// What a host has added to muparser's language, as its reader asks for it. This is how
// librpn-muparser speaks to librpn, and may change in any release.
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

/// The position and the token are those that muparser reports, except that a string is given as it
/// is spelled.
struct RPN_EXPORT Mistake {
  Fault fault;
  int position;
  std::string token;
  /// Where the part of the text that is at fault starts.
  std::size_t culprit = 0;
};

enum class Role : std::uint8_t { Function, Binary, Prefix, Postfix };

/// A function or an operator.
struct Callable {
  static constexpr int anyArity = -1;

  std::string_view name;
  int arity = 1;
  /// The name of the built-in that it is, or else the host's own record of it.
  std::string_view builtin{};
  const void *callback = nullptr;
  int precedence = 0;
  bool groupsRight = false;
  /// With constant arguments, it is called once, as the formula is read.
  bool isFoldable = false;
  /// Its first argument is a string, which `arity` counts too.
  bool takesString = false;
};

inline constexpr int signPrecedence = 6;
inline constexpr const char *defaultNameCharacters =
    "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// Each piece of the formula that the reader passes in is a view into `formula`.
class RPN_EXPORT Dialect {
public:
  Dialect() = default;
  Dialect(const Dialect &) = delete;
  Dialect &operator=(const Dialect &) = delete;
  virtual ~Dialect() = default;

  /// A function has just this name. An operator is the longest with which the text starts.
  [[nodiscard]] virtual std::optional<Callable> find(Role role, std::string_view text) const = 0;
  [[nodiscard]] virtual std::optional<double> findConstant(std::string_view name) const = 0;
  /// Gives the variable's name, or an earlier name of the same variable, or nothing if there is
  /// none. With `mayCreate`, the name means nothing else, and stands where a variable may.
  virtual std::string_view findVariable(std::string_view name, bool mayCreate) = 0;
  [[nodiscard]] virtual bool createsVariables() const = 0;
  [[nodiscard]] virtual bool isString(std::string_view /*name*/) const { return false; }
  /// Tries the host's own forms of number at `position`, and moves past one.
  virtual std::optional<double> readNumber(std::string_view /*text*/,
                                           std::uint32_t & /*position*/) {
    return std::nullopt;
  }
  /// Called once for each mention of a variable, in the order of the text.
  virtual void noteVariable(std::string_view /*mention*/) {}
  /// Gives the function that calls a `callback`. `string` is its first argument as it is spelled, a
  /// literal or a name, if it takes one.
  virtual detail::NativeFunction bind(const Callable & /*callable*/, std::size_t /*numbers*/,
                                      std::string_view /*string*/) {
    return {};
  }
  /// These give functions that read the host's variable, and that write their argument to it.
  /// `variable` is a result of findVariable().
  virtual detail::NativeFunction bindLoad(std::string_view /*variable*/) { return {}; }
  virtual detail::NativeFunction bindStore(std::string_view /*variable*/) { return {}; }

  /// The reader sets this to its own copy of the text.
  std::string_view formula;
  std::string_view nameCharacters = defaultNameCharacters;
  std::string_view operatorCharacters;
  char separator = ',';
  char decimalMark = '.';
  char groupMark = '\0';
  bool hasBuiltinOperators = true;
  bool hasDecimalNumbers = true;
  /// For people rather than for a host: a space may follow a function's name, the longer of two
  /// operators wins, our own long forms count, and results get readable names.
  bool isForCommandLine = false;
  /// The reader lists here the variables that the host must write after a run. Their values follow
  /// the formula's results.
  std::vector<std::string> assignedVariables;
  /// The reader sets this if it has called a callback, whose result is now a constant of the
  /// program.
  bool hasFoldedCallback = false;
};

/// A variable that it reads before any callback or store is a parameter. Throws Mistake, or Error
/// at a limit.
RPN_EXPORT Program compile(std::string_view text, Dialect &dialect, bool optimizes);
/// Runs a program whose parameters and results are all floats.
RPN_EXPORT void run(const Program &program, const double *arguments, double *results);

} // namespace rpn::muparser
