#include "Runtime/Takeover.h"

#include "Basic/FloatEnvironment.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace rpn {

static const std::int64_t forced = []() noexcept {
  const char *setting = std::getenv("RPN_HOT_AFTER"); // NOLINT(concurrency-mt-unsafe)
  const std::int64_t work = setting ? std::strtoll(setting, nullptr, 10) : 0;
  return work > 0 ? work : 0;
}();

// About 30 microseconds.
const std::int64_t Takeover::portion = forced != 0 ? forced : 1 << 17;

Successor::State Takeover::ask(Successor &successor, std::uint64_t work, bool isUrgent) {
  return successor.countWork(work, isUrgent || forced != 0);
}

void Takeover::report(std::uint64_t work, bool isUrgent) {
  if (!successor)
    return;
  constexpr std::size_t mostResults = 1 << 20;
  const Successor::State state =
      ask(*successor, work, isUrgent || externResults.size() > mostResults);
  if (state == Successor::State::Pending)
    return;
  successor = nullptr;
  if (state == Successor::State::Never)
    return;
  linesToSkip = std::exchange(linesMade, 0);
  resultsPassed = 0;
  if (!modeChanges.empty()) {
    (void)std::fegetenv(&environmentAtEnd);
    setFloatModes(modeChanges.front().modes);
  }
  throw Superseded();
}

bool Takeover::replay(std::span<Cell> results) {
  if (successor && modeChanges.empty())
    modeChanges.push_back({0, floatModes()});
  if (resultsPassed == externResults.size())
    return false;
  std::copy_n(&externResults[resultsPassed], results.size(), results.begin());
  resultsPassed += results.size();
  if (resultsPassed == externResults.size())
    (void)std::fesetenv(&environmentAtEnd);
  else if (const auto change =
               std::ranges::lower_bound(modeChanges, resultsPassed, {}, &ModeChange::position);
           change != modeChanges.end() && change->position == resultsPassed)
    setFloatModes(change->modes);
  return true;
}

void Takeover::record(std::span<const Cell> results) {
  if (!successor)
    return;
  externResults.insert(externResults.end(), results.begin(), results.end());
  resultsPassed = externResults.size();
  if (floatModes() != modeChanges.back().modes)
    modeChanges.push_back({resultsPassed, floatModes()});
}

} // namespace rpn
