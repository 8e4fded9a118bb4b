// Postfix `if`, loops and `to`.
//
// Values that an arm or a loop leaves on the stack travel through variables, which must be declared
// before it. How many there are, and their types, shows only at its end. So each reading of the
// text updates the Predeclarations, and the text is read again until they reach a fixed point.
#pragma once

#include "Parse/PostfixLexer.h"
#include "Parse/PostfixStack.h"

#include <map>
#include <unordered_map>

namespace rpn {

/// The variables that earlier readings have found to be needed before a construct.
struct Predeclarations {
  struct Variable {
    Type type;
    /// Whether the variable replaces a parameter of the same name, and starts with its value.
    bool isParam;
    SourceRange range;

    bool operator==(const Variable &other) const {
      return type == other.type && isParam == other.isParam;
    }
  };

  /// The types of the stack entries that cross each *junction*, a place where control paths join.
  /// Junctions are numbered in the order in which they are read.
  std::vector<std::vector<Type>> junctions;
  /// For each body, the variables that are first set inside an arm or a loop.
  std::map<FunctionId, std::map<std::string, Variable, std::less<>>> variables;
  std::size_t nextJunction = 0;
  bool hasChanged = false;
};

/// The control state of one body: the top level, or a function.
class PostfixControl {
public:
  /// Declares the body's variables that `predeclared` lists.
  PostfixControl(FunctionId body, Sema &sema, PostfixStack &stack, Predeclarations &predeclared,
                 DiagnosticList &diagnostics);

  /// Handles a control word: `if`, `else`, `then`, `begin`, `while`, `repeat` or `until`. The stack
  /// must hold the condition, if the word takes one.
  void read(const Word &word);
  void assign(const Mention &name, const Operand &value);
  /// Reports the use of a variable that is unset on some path to here.
  void checkIsSet(const Mention &name);
  [[nodiscard]] bool isNested() const { return !open.empty(); }
  /// Reports an `if` or a loop that is still open, and returns false if there is one.
  bool checkClosed();

private:
  struct Junction {
    std::size_t index = 0;
    std::vector<NodeId> variables;
  };
  struct Construct {
    /// The construct's latest control word so far.
    Word::Kind lastWord;
    SourceRange range;
    std::size_t depth = 0;
    Junction junction{};
    /// The junction after a `while` loop.
    Junction exit{};
    NodeId header = NodeId::None;
    NodeId jump = NodeId::None;
    /// The stack at `else` or `while`.
    PostfixStack::Snapshot midway{};
    /// The size of `newlySet` at `if` or `while`. Later entries are set only on some paths.
    std::size_t setFrom = 0;
    /// The variables that became set in the first arm, sorted.
    std::vector<NameId> setByFirstArm{};
  };

  void readIf(SourceRange at);
  void readElse(SourceRange at);
  void readThen(SourceRange at);
  void readBegin(SourceRange at);
  void readWhile(SourceRange at);
  void readLoopEnd(const Word &word);
  bool expectLastWord(const Word &word, Word::Kind lastWord, std::string_view opener);
  void reportDepths(SourceRange at, Diag diag, std::size_t first, std::size_t second);

  Junction openJunction(SourceRange at);
  void store(const Junction &junction, SourceRange at);
  void mergeTypes(Junction &junction, const PostfixStack::Snapshot &first,
                  const PostfixStack::Snapshot &second, SourceRange at);
  void leave(const Junction &junction, SourceRange at);
  std::vector<NameId> forgetSetSince(std::size_t from);
  void markSet(NameId name);

  FunctionId body;
  Sema &sema;
  PostfixStack &stack;
  Predeclarations &predeclared;
  DiagnosticList &diagnostics;
  std::vector<Construct> open;

  /// The Var nodes made at the start of the body for variables first set inside a construct.
  std::unordered_map<NameId, NodeId> hoisted;
  /// For variables first set inside a construct: whether every path to here has set them.
  std::unordered_map<NameId, bool> isSet;
  std::vector<NameId> newlySet;
};

} // namespace rpn
