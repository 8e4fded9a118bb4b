"""Every row of the compiler's own tables, so that a new built-in is covered at once."""

import re
from dataclasses import dataclass
from pathlib import Path

from kinds import TO_SINGLE

ROOT = Path(__file__).parents[2]
ROW = re.compile(r'^RPN_(\w+)\(\w+,(?: "\w+",)? "([^" ]+)", "(\w+:\w)"', re.M)
FORMULA = re.compile(r'^RPN_FORMULA\(\w+, "\w+", "(\w+)", "\w+:\w",((?:\s*"[^"]*")+)', re.M)


@dataclass
class Operation:
    """A row in one precision. An operand is a kind, or b where any number serves as a truth."""

    word: str
    operands: str
    result: str
    calls_library: bool


def read_operations():
    text = "".join((ROOT / table).read_text()
                   for table in ("include/rpn/detail/Ops.def", "lib/IR/ComplexOps.def"))
    rows = ROW.findall(text)
    # fmod is exact. The complex rows are formulas, and these three need hypot or atan2.
    inexact = {word for macro, word, _ in rows if macro == "LIBM"} - {"%"}
    inexact |= {word for word, formula in FORMULA.findall(text)
                if {*inexact, "bessel"} & set(re.findall(r"\w+", formula))}
    for _, word, signature in rows:
        calls_library = word in inexact or ("z" in signature and word in ("abs", "arg", "sqrt"))
        for letters in dict.fromkeys([signature, signature.translate(TO_SINGLE)]):
            operands, result = letters.split(":")
            yield Operation(word, operands, {"b": "i", "d": "f"}.get(result, result), calls_library)


OPERATIONS = list(read_operations())
