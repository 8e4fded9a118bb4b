"""Holds float32 to exact arithmetic: each row that rounds, and the digits that print shows."""

import math
import random
import struct
import sys
import tempfile
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "differential"))
import librpn  # noqa: E402
import native  # noqa: E402
from generator import WHOLE_OPERAND  # noqa: E402
from kinds import random_number, rounded  # noqa: E402
from operations import OPERATIONS  # noqa: E402

EXACT = {"+": lambda a, b: a + b, "-": lambda a, b: a - b, "*": lambda a, b: a * b,
         "/": lambda a, b: a / b, "%": lambda a, b: a - b * math.trunc(a / b),
         "mod": lambda a, b: a % b, "fma": lambda a, b, c: a * b + c,
         "sqrt": lambda a: Fraction(math.isqrt(int(a * 4**300)), 2**300)}
# Rounded to a double first, these would land on a tie and then go the wrong way.
HARD_FMA = [(1 + 2**-12, 1 + 2**-12, 2**-80), (1 + 2**-12, 1 + 3 * 2**-12, -(2**-80))]
HARD_INTS = [2**53 + 2**29 + 1, -(2**62) - 2**38 - 1, 2**24 + 1, 2**24 + 3, 2**63 - 1, -(2**63)]


def nearest(exact):
    """The float32 nearest to a fraction, a tie going to the even one."""
    exponent = exact.numerator.bit_length() - exact.denominator.bit_length()
    exponent -= abs(exact) < Fraction(2)**exponent
    step = Fraction(2)**max(exponent - 23, -149)
    return rounded(float(round(exact / step) * step), "s")


def from_bits(bits):
    return struct.unpack("f", struct.pack("I", bits))[0]


def random_single(rng):
    return from_bits(rng.getrandbits(32)) if rng.random() < 0.3 else random_number(rng, "s")


def evaluate(word, types, rows):
    names = "abc"[:len(types)]
    header = " ".join(f"{name}:{each}" for name, each in zip(names, types))
    (results,), error = librpn.Program(f"{{ {header} }} {' '.join(names)} {word}",
                                       engine=librpn.INTERPRETER, math=librpn.STRICT).map(rows)
    assert not error, error
    return results


def row_comparisons(rng):
    """Yields (what, expected, actual). What is not in EXACT is the float row, rounded."""
    for op in OPERATIONS:
        # vocabulary.py has those that take a whole number, and the one that depends on precision.
        if (op.result != "s" or set(op.operands) != {"s"}
                or op.word in {*WHOLE_OPERAND, "nextafter"}):
            continue
        count = len(op.operands)
        rows = [[random_single(rng) for _ in range(count)] for _ in range(300)]
        rows += HARD_FMA * (op.word == "fma")
        for row, got, wide in zip(rows, evaluate(op.word, ["float32"] * count, rows),
                                  evaluate(op.word, ["float"] * count, rows)):
            is_ordinary = wide and all(map(math.isfinite, [wide, *row]))
            yield f"{op.word} of {row}", (
                math.copysign(nearest(EXACT[op.word](*map(Fraction, row))), wide)
                if op.word in EXACT and is_ordinary else rounded(wide, "s")), got
    for n, got in zip(HARD_INTS, evaluate("float32", ["int"], [[n] for n in HARD_INTS])):
        yield f"float32({n})", nearest(Fraction(n)), got


def shortest(number):
    """Of the decimals with the fewest digits that read back, the nearest; or two, at a tie."""
    for digits in range(1, 10):
        around = {Context(digits, rounding).create_decimal(number)
                  for rounding in (ROUND_FLOOR, ROUND_CEILING)}
        distances = {each: abs(Fraction(each) - Fraction(number)) for each in around
                     if nearest(Fraction(each)) == number}
        if distances:
            return [each for each in distances if distances[each] == min(distances.values())]


def printed_by_object(text, numbers):
    literals = ", ".join(map(float.hex, numbers))
    source = (f"void show(float); static const float all[] = {{{literals}}};"
              f"int main(void) {{ for (int i = 0; i < {len(numbers)}; ++i) show(all[i]);"
              r'puts("\f"); }')
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "show.o").write_bytes(librpn.emit(text, "object", "show", "x86_64"))
        harness = native.compile_harness(folder, "x86_64", native.HARNESS + source)
        return native.transcripts(folder, "x86_64", harness, [folder / "show.o"])[0]


def print_comparisons(rng):
    # Below a power of two the numbers lie twice as close as above it.
    numbers = [from_bits((exponent << 23) + step) for exponent in range(255) for step in (-1, 0, 1)
               if (exponent << 23) + step > 0]
    numbers += [rounded(float(f"1e{power}"), "s") for power in range(-45, 39)]
    numbers += [x for _ in range(1000) if (x := random_single(rng)) and math.isfinite(x)]
    text = "in x: float32; print(x);"
    program = librpn.Program(text, engine=librpn.INTERPRETER)
    for number in numbers:
        program.run([number])
    for number, line, other in zip(numbers, program.printed,
                                   printed_by_object(text, numbers).splitlines(True), strict=True):
        best = shortest(number)
        yield f"{line.strip()} is one of {best}", True, Decimal(line) in best
        yield f"an object's text for {number}", line, other


def main():
    librpn.load(sys.argv[1])
    rng = random.Random(1)
    comparisons = [*row_comparisons(rng), *print_comparisons(rng)]
    faults = [f"{what}: {got!r}, not {wanted!r}" for what, wanted, got in comparisons
              if repr(got) != repr(wanted)]
    print(*faults, f"{len(comparisons)} checked", sep="\n")
    return 1 if faults else 0


sys.exit(main())
