"""What the suites share: where things are, timing, and tables."""

import math
import re
import subprocess
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]
Command = Sequence[str | Path]


@dataclass
class Setup:
    build: Path
    scratch: Path
    # Inputs named on the command line, in place of a suite's own.
    files: list[Path]

    def tool(self, name: str) -> Path:
        return self.build / "bin" / name

    @property
    def clang(self) -> str:
        cache = (self.build / "CMakeCache.txt").read_text()
        return str(re.findall(r"^RPN_CLANG:\w+=(.*)", cache, re.M)[0])


def output_of(command: Command) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def repeat(action: Callable[[], object], count: int) -> None:
    for _ in range(count):
        action()


def warm_up(action: Callable[[], object]) -> None:
    """For long enough that RPN finds the formula hot, and LLVM compiles it."""
    end = time.perf_counter() + 0.15
    while time.perf_counter() < end:
        action()


def best_times(actions: Mapping[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """The least seconds of each. Rounds take the actions in turn, so that noise hits all alike."""
    best = dict.fromkeys(actions, math.inf)
    for _ in range(rounds):
        for name, action in actions.items():
            start = time.perf_counter()
            action()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def best_process_times(commands: Mapping[str, Command], rounds: int) -> dict[str, float]:
    def runner(command: Command) -> Callable[[], object]:
        return lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL)

    return best_times({name: runner(command) for name, command in commands.items()}, rounds)


def geometric_mean(values: Iterable[float]) -> float:
    logs = [math.log(value) for value in values]
    return math.exp(sum(logs) / len(logs))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> None:
    def show(cell: str | float) -> str:
        return cell if isinstance(cell, str) else f"{cell:.0f}" if cell >= 100 else f"{cell:.3g}"

    for row in [header, ["---"] * len(header), *rows]:
        print("|", " | ".join(map(show, row)), "|")
    print(flush=True)
