// Moving one long run from quick code to LLVM's, by starting it again.
//
// Quick code of a program with loops or recursion is *metered*: each round of a loop and each call
// takes its cost from rpn_context::work_left, and when that runs out the code reports to a
// Takeover. The reports make the program hot, so LLVM compiles it in the background. The first
// report after that throws Superseded, and the caller runs the same call on LLVM's code from the
// start. That loses little, for the first attempt took only about as long as compiling did.
//
// The second attempt repeats the first one exactly, and the host must not notice. So the Takeover
// keeps a journal of how many lines were printed and of what each extern returned:
//
//   first attempt    print A   f() gives 3   print B   Superseded
//   second attempt   skips A   takes the 3   skips B   print C   f() gives 5   ...
//
// A program that cannot print, fail or call an extern is a plain C function without a context, and
// needs no journal. Its code counts its work in a counter of the Program's. To give up, it drops
// its frames and jumps to LLVM's code with the same arguments; see quick::ScalarCode::Style.
//
// Engine/Tiers.h keeps calls out of quick code if a second attempt could read other data.
#pragma once

#include "IR/Cell.h"

#include <cfenv>
#include <exception>
#include <span>
#include <vector>

namespace rpn {

/// Ends the first attempt. It never reaches the host.
struct Superseded : std::exception {};

/// The better code that a metered run waits for.
class Successor {
public:
  enum class State : std::uint8_t { Pending, Ready, Never };

  /// Counts work that quick code has done; a unit is about one simple node. With `isUrgent` the run
  /// cannot go on as it is, so the code is compiled at once on the calling thread.
  virtual State countWork(std::uint64_t work, bool isUrgent) = 0;

protected:
  ~Successor() = default;
};

class Takeover {
public:
  explicit Takeover(Successor &successor) : successor(&successor) {}

  /// The work between two reports. For a stress test, RPN_HOT_AFTER in the environment sets it, and
  /// makes every report urgent.
  static const std::int64_t portion;

  /// Counts the work, and tells whether the successor is ready.
  static Successor::State ask(Successor &successor, std::uint64_t work, bool isUrgent = false);

  /// Throws Superseded if the successor is ready.
  void report(std::uint64_t work, bool isUrgent);

  /// Counts a printed line. Gives false for one that the host has had from the first attempt.
  bool isNewLine() { return ++linesMade > linesToSkip; }
  /// Fills `results` from the journal, if the first attempt has made this call of an extern.
  bool replay(std::span<Cell> results);
  /// Notes a call of an extern that was really made.
  void record(std::span<const Cell> results);

private:
  /// Null in the second attempt, and once there can be none.
  Successor *successor;
  std::uint64_t linesMade = 0;
  std::uint64_t linesToSkip = 0;
  std::vector<Cell> externResults;
  /// How many of those the current attempt has passed.
  std::size_t resultsPassed = 0;
  /// The floatModes() that hold once `position` results have been passed.
  struct ModeChange {
    std::size_t position;
    std::uint64_t modes;
  };
  /// An extern may change the rounding mode. The first entry has the modes before any was called.
  std::vector<ModeChange> modeChanges;
  /// What the first attempt left. An extern may have cleared flags that the second raises again.
  std::fenv_t environmentAtEnd{};
};

} // namespace rpn
