// Moving a long execution from quick code to LLVM's, by starting it again.
//
// Quick code of a program with loops or recursion is *metered*: each round of a loop and each call
// subtracts its cost from rpn_context::work_left, and when that runs out the code reports to a
// Takeover. The reports make the program hot, so LLVM compiles it in the background. The first
// report after LLVM is done throws Superseded, and the caller repeats the call on LLVM's code from
// the start. Little is lost, since the first attempt took only about as long as compiling did.
//
// The second attempt repeats the first one exactly, and the host must not notice. So the Takeover
// keeps a journal of how many lines were printed and of what each extern returned:
//
//   first attempt    print A   f() gives 3   print B   Superseded
//   second attempt   skips A   takes the 3   skips B   print C   f() gives 5   ...
//
// Direct code, a plain C function of doubles, has no context. It cannot print, fail or call an
// extern, so it needs no journal. It counts its work in a counter that the program owns. To abandon
// a call, it pops its frames and tail-calls a handler, which passes the same arguments to LLVM's
// code; see quick::ScalarCode::Style.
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

/// The better code for which a metered execution waits.
class Successor {
public:
  enum class State : std::uint8_t { Pending, Ready, Never };

  /// Counts work that quick code has done; a unit is about one simple node. `isUrgent` means that
  /// the execution cannot go on in quick code, so the successor is compiled at once on the calling
  /// thread.
  virtual State countWork(std::uint64_t work, bool isUrgent) = 0;

protected:
  ~Successor() = default;
};

class Takeover {
public:
  explicit Takeover(Successor &successor) : successor(&successor) {}

  /// The work between two reports. For stress tests, the environment variable RPN_HOT_AFTER
  /// overrides it and makes every report urgent.
  static const std::int64_t portion;

  /// Counts the work, and tells whether the successor is ready.
  static Successor::State ask(Successor &successor, std::uint64_t work, bool isUrgent = false);

  /// Counts the work, and throws Superseded if the successor is ready.
  void report(std::uint64_t work, bool isUrgent);

  /// Counts a printed line. Gives false if the first attempt has already sent it to the host.
  bool isNewLine() { return ++linesMade > linesToSkip; }
  /// If the first attempt has already made this call of an extern, fills `results` from the journal
  /// and gives true.
  bool replay(std::span<Cell> results);
  /// Adds the results of a real call of an extern to the journal.
  void record(std::span<const Cell> results);

private:
  /// Null in the second attempt, and once it is known that the successor will never be ready.
  Successor *successor;
  std::uint64_t linesMade = 0;
  std::uint64_t linesToSkip = 0;
  std::vector<Cell> externResults;
  /// How many of `externResults` the current attempt has recorded or replayed.
  std::size_t resultsPassed = 0;
  /// The floatModes() in force once `resultsPassed` reaches `position`.
  struct ModeChange {
    std::size_t position;
    std::uint64_t modes;
  };
  /// The changes that externs made to modes such as rounding. The first entry has the modes from
  /// before any extern was called.
  std::vector<ModeChange> modeChanges;
  /// The floating-point environment at the end of the first attempt, restored when the replay ends.
  /// An extern may have cleared exception flags that the second attempt raises again.
  std::fenv_t environmentAtEnd{};
};

} // namespace rpn
