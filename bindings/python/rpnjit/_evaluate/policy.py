"""A formula in numexpr's dialect, to an RPN program for given dtypes.

Values follow numexpr, and the result's dtype follows NumPy. Each Term therefore carries numexpr's
kind, and a sample to which _promotion has applied the same operation.

Where a formula has rows to refuse, its program has a second result, `status`. That is 0 for a
sound row, and otherwise the number of the first of Translation.checks that fails.
"""

import ast
import math
import operator
from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np

from rpnjit._data.arrays import SINGLE, Kinds
from rpnjit._errors import Error
from rpnjit._evaluate.formula import (CONSTANTS, Formula, has_prefix, name_of, operands_of,
                                      operator_of)
from rpnjit._evaluate.promotion import apply
from rpnjit._settings import build_translation
from rpnjit._translate.operations import ON_BOOLEANS, ON_FLOATS, ON_INTEGERS, POWER, as_int32
from rpnjit._translate.terms import (BOOL, COMPLEX, FLOAT, INT32, INT64, Term, constant, kind_of,
                                     meet_in_single, variable)

# The symbol, Python's function for constants, and NumPy's.
OPERATORS: dict[type, tuple[str, Callable[..., Any], np.ufunc]] = {
    ast.Add: ("+", operator.add, np.add),
    ast.Sub: ("-", operator.sub, np.subtract),
    ast.Mult: ("*", operator.mul, np.multiply),
    ast.Div: ("/", operator.truediv, np.true_divide),
    ast.FloorDiv: ("//", operator.floordiv, np.floor_divide),
    ast.Mod: ("%", operator.mod, np.remainder),
    ast.Pow: ("**", operator.pow, np.power),
    ast.BitAnd: ("&", operator.and_, np.bitwise_and),
    ast.BitOr: ("|", operator.or_, np.bitwise_or),
    ast.BitXor: ("^", operator.xor, np.bitwise_xor),
    ast.LShift: ("<<", operator.lshift, np.left_shift),
    ast.RShift: (">>", operator.rshift, np.right_shift),
    ast.Eq: ("==", operator.eq, np.equal),
    ast.NotEq: ("!=", operator.ne, np.not_equal),
    ast.Lt: ("<", operator.lt, np.less),
    ast.LtE: ("<=", operator.le, np.less_equal),
    ast.Gt: (">", operator.gt, np.greater),
    ast.GtE: (">=", operator.ge, np.greater_equal),
    ast.USub: ("neg", operator.neg, np.negative),
    ast.UAdd: ("pos", operator.pos, np.positive),
    ast.Invert: ("~", operator.invert, np.invert),
}
# NumPy's name, and ours. Any other function is RPN's built-in of that name.
FUNCTIONS = {
    **{name: name for name in """sqrt exp expm1 log log2 log10 log1p sin cos tan sinh cosh tanh
       floor ceil trunc hypot copysign isnan isinf isfinite abs sign where signbit rint fmin
       fmax""".split()},
    **{f"arc{name}": f"a{name}" for name in "sin cos tan tan2 sinh cosh tanh".split()},
    "minimum": "min", "maximum": "max", "fmod": "%",
}
# Those of RPN's functions that we use on complex numbers as they are.
COMPLEX_FUNCTIONS = """sqrt exp log abs where sin cos tan sinh cosh tanh asin acos atan asinh acosh
    atanh""".split()
COMPLEX_LOGARITHMS = {"log2": math.log(2), "log10": math.log(10)}
# How the answers for the two parts are joined.
COMPLEX_TESTS = {"isnan": "|", "isinf": "|", "isfinite": "&"}
PARTS = ("real", "imag", "conj")
CONVERSIONS = ("float", "float32", "complex64")
UNORDERED = "complex numbers have no order; use abs(), real() or imag()"
REFUSALS = {
    ast.Not: "'not' does not work on arrays; write ~",
    ast.BoolOp: "'and' and 'or' do not work on arrays; write & and | between parentheses",
    ast.Compare: "comparisons do not chain; write (a < b) & (b < c)",
    ast.IfExp: "'if' does not work on arrays; write where(condition, a, b)",
}
TOO_NARROW = "the result does not fit NumPy's dtype for it; convert an input to a wider type"
NEVER_WRAPPED = (np.int8, np.uint8, np.int16, np.uint16, np.uint32)
NEGATIVE_POWER = "integers to negative integer powers are not allowed"


class Check(NamedTuple):
    # The code for whether a row is refused.
    fails: str
    reason: str


class Translation:
    def __init__(self, formula: Formula, kinds: Kinds) -> None:
        self.formula = formula
        self.lines: list[str] = []
        self.checks: list[Check] = []
        self.variables = {name: variable(f"p{i}", kind, formula.is_aggregated)
                          for i, (name, kind) in enumerate(zip(formula.names, kinds))}
        self.params = tuple(f"{term.code}:{term.type}" for term in self.variables.values())

    def run(self, wide_dtype: Any) -> tuple[Term, Any]:
        """The result and its dtype. `wide_dtype`, unless None, takes the place of a narrow one."""
        formula = self.formula
        terms: dict[ast.AST, Term] = {}
        with np.errstate(all="ignore"):
            for node in formula.nodes:
                try:
                    terms[node] = self.translate(node, [terms[each] for each in operands_of(node)])
                except Error:
                    raise
                except (TypeError, ValueError, ArithmeticError) as error:
                    formula.refuse(node, str(error))
        result = self.value_of(terms[formula.root])
        if result.kind == COMPLEX and formula.reduction in ("min", "max"):
            formula.refuse(formula.root, UNORDERED)
        dtype = np.asarray(result.sample).dtype
        if formula.reduction == "sum" or (formula.reduction == "mean" and dtype.kind in "iu"
                                          and dtype.itemsize < 8):
            return result, np.sum(np.asarray(result.sample)).dtype
        if dtype.kind in "iu" and dtype.itemsize < 8 and (dtype != np.int32
                                                          or result.kind != INT32):
            dtype = dtype if wide_dtype is None else wide_dtype
            if dtype != np.int64:
                limits = np.iinfo(dtype)
                self.refuse_if(f"({result.code} < {limits.min}) | "
                               f"({result.code} > {min(limits.max, 2**63 - 1)})", TOO_NARROW)
        return result, dtype

    def source_for(self, result: Term) -> str:
        if not self.checks:
            return "\n".join([*self.lines, result.code])
        status = "0"
        for number, check in reversed(list(enumerate(self.checks, 1))):
            status = self.define(f"where({check.fails}, {number}, {status})", INT64, 0).code
        return "\n".join([*self.lines, f"out value = {result.code};", f"out status = {status};"])

    def refuse_if(self, condition: str, reason: str) -> None:
        self.checks.append(Check(condition, reason))

    def value_of(self, term: Term) -> Term:
        """The term, for a use of its value and not just of its bits."""
        return term

    def constant(self, value: Any) -> Term:
        return constant(value)

    def define(self, code: str, kind: int, sample: Any, single: bool = False) -> Term:
        """`single` tells that the operands are in single precision."""
        name = f"t{len(self.lines)}"
        # To wrap what NumPy keeps in 16 bits or unsigned would give neither its value nor the true.
        wraps = kind == INT32 and np.asarray(sample).dtype not in NEVER_WRAPPED
        self.lines.append(f"let {name} = {as_int32(code) if wraps else code};")
        if not single or kind < FLOAT:
            return Term(name, kind, sample)
        # NumPy 1 would have widened an operation on scalars alone.
        return Term(name, kind, sample.astype(SINGLE[sample.dtype.kind]), is_single=True)

    def translate(self, node: ast.AST, operands: list[Term]) -> Term:
        if isinstance(node, ast.Constant) and isinstance(node.value, (int, float, complex)):
            return self.constant(node.value)
        if isinstance(node, ast.Name):
            return self.variables[node.id]
        if isinstance(node, ast.Attribute) and has_prefix(node) and node.attr in CONSTANTS:
            return constant(CONSTANTS[node.attr])
        if isinstance(node, ast.Attribute) and operands and node.attr in ("real", "imag"):
            return self.part(node.attr, operands[0])
        if (op := operator_of(node)) is ast.Call:
            assert isinstance(node, ast.Call)
            return self.call(node, operands)
        if op not in OPERATORS:
            raise TypeError(REFUSALS.get(op, "a formula of numbers cannot hold this"))
        symbol, function, ufunc = OPERATORS[op]
        if all(term.is_constant for term in operands) and (symbol, operands[0].kind) != ("~", BOOL):
            if (symbol in ("**", "<<") and operands[0].kind < FLOAT
                    and abs(operands[1].sample) > 4096):
                return constant(function(float(operands[0].sample), operands[1].sample))
            return self.constant(function(*(term.sample for term in operands)))
        result = self.operation(symbol, ufunc, operands, isinstance(node, ast.Compare))
        result.is_weak = operands[0].is_weak and operands[-1].is_weak
        return result

    def operation(self, symbol: str, ufunc: np.ufunc, operands: list[Term], compares: bool) -> Term:
        single = meet_in_single(operands)
        operands = [term.in_precision(single) for term in operands]
        a, b = operands[0].code, operands[-1].code
        kind = max(term.kind for term in operands)
        samples = [np.asarray(term.sample) for term in operands]
        if kind == COMPLEX and symbol in ("<", "<=", ">", ">="):
            raise TypeError(UNORDERED)
        if compares:
            return self.define(f"{a} {symbol} {b}", BOOL, ufunc(*samples))
        if kind == BOOL and symbol in ON_BOOLEANS:
            return self.define(ON_BOOLEANS[symbol].format(a, b), BOOL, ufunc(*samples))
        if kind == BOOL and symbol in ("-", "neg", "pos"):
            raise TypeError("booleans alone have no sign or difference; write ~ or ^, or multiply "
                            "one by 1")
        if kind >= FLOAT and symbol == "^":
            raise TypeError("'^' is exclusive or here, as in Python; write ** for a power")
        kind = max(kind, INT32)
        if kind == COMPLEX and symbol in ("+", "-", "*", "/"):
            # In NumPy a real number has the imaginary part 0, which decides the sign of a zero.
            a, b = (term.code if term.kind == COMPLEX else
                    f"complex({'float32' if single else 'float'}({term.code}), 0)"
                    for term in operands)
        if symbol == "**" and not operands[1].is_constant and kind < FLOAT:
            samples[1] = abs(samples[1])
        sample = apply(ufunc, *samples)
        code = {"neg": f"-{a}", "pos": a, "~": f"~{a}"}.get(symbol, f"{a} {symbol} {b}")
        if spelling := (ON_FLOATS if kind >= FLOAT else ON_INTEGERS).get(symbol):
            code = spelling.format(a, b)
        elif symbol == "**":
            code = self.power(operands[0], operands[1], kind)
        return self.define(code, max(kind, FLOAT) if symbol == "/" else kind, sample, single)

    def power(self, base: Term, exponent: Term, kind: int) -> str:
        if kind >= FLOAT:
            is_root = exponent.is_constant and exponent.kind == FLOAT and exponent.sample == 0.5
            return f"sqrt({base.code})" if is_root else f"{base.code} ^ {exponent.code}"
        if exponent.is_constant and exponent.sample <= 8:
            return " * ".join(["1"] + [base.code] * exponent.sample)
        self.refuse_if(f"{exponent.code} < 0", NEGATIVE_POWER)
        if POWER not in self.lines:
            self.lines.append(POWER)
        return f"power({base.code}, {exponent.code})"

    def call(self, node: ast.Call, operands: list[Term]) -> Term:
        name = name_of(node)
        if not name:
            raise TypeError(f"unknown function '{ast.unparse(node.func)}'")
        if node.keywords:
            raise TypeError("arguments cannot have keywords")
        if name in ("min", "max", "sum", "mean") and len(operands) == 2 and (
                operands[1].kind < FLOAT and np.ndim(operands[1].sample) == 0):
            raise TypeError(f"the axis of {name} must be a literal; minimum and maximum compare "
                            "two values")
        if name == "square" and len(operands) == 1:
            return self.operation("*", np.multiply, operands * 2, False)
        if name == "mod" and len(operands) == 2 and all(term.kind < FLOAT for term in operands):
            return self.operation("%", np.remainder, operands, False)
        if name == "round" and len(operands) in (1, 2):
            return self.round(*operands)
        if name not in (*FUNCTIONS, *PARTS, "complex") or (name, len(operands)) == ("log", 2):
            return self.builtin(name, operands)
        wanted = {"where": 3, "complex": 2}.get(name) or getattr(getattr(np, name), "nin", 1)
        if len(operands) != wanted:
            raise TypeError(f"{name} takes {wanted} argument{'s' * (wanted > 1)}")
        if name in PARTS:
            return self.part(name, operands[0])
        conditions, numbers = operands[:name == "where"], operands[name == "where":]
        if any(term.kind == COMPLEX for term in conditions):
            raise TypeError("a condition cannot be complex; compare it with 0")
        single = meet_in_single(numbers)
        numbers = [term.in_precision(single) for term in numbers]
        if name == "complex":
            return self.join(numbers[0], numbers[1], single)
        return self.function(name, conditions, numbers, single)

    def function(self, name: str, conditions: list[Term], numbers: list[Term],
                 single: bool) -> Term:
        ours, kind = FUNCTIONS[name], max(term.kind for term in numbers)
        if kind == COMPLEX and ours not in (*COMPLEX_FUNCTIONS, *COMPLEX_LOGARITHMS,
                                            *COMPLEX_TESTS):
            raise TypeError(f"{name} is not supported for complex numbers")
        sample = apply(getattr(np, name), *(term.sample for term in conditions + numbers))
        if sample.dtype == np.float16:  # Of bytes, for which it has neither range nor precision.
            sample = sample.astype(np.float64)
        codes = [term.code for term in conditions + numbers]
        real = "float32" if single else "float"
        if ours == "%":
            return self.define(f"{real}({codes[0]}) % {codes[1]}", FLOAT,
                               apply(np.multiply, sample, 1.0), single)
        code = f"{ours}({', '.join(codes)})"
        if kind == COMPLEX and ours in COMPLEX_TESTS:
            code = f"{ours}(real({codes[0]})) {COMPLEX_TESTS[ours]} {ours}(imag({codes[0]}))"
        elif kind == COMPLEX and ours in COMPLEX_LOGARITHMS:
            natural = self.define(f"log({codes[0]})", COMPLEX, sample, single).code
            divisor = COMPLEX_LOGARITHMS[ours]
            code = f"complex(real({natural}) / {divisor!r}, imag({natural}) / {divisor!r})"
        result = kind_of(sample.dtype, kind)
        return self.define(f"{real}({code})" if result == FLOAT else code, result, sample, single)

    def builtin(self, name: str, numbers: list[Term]) -> Term:
        """RPN says what it takes and gives. The dtype is then that of NumPy's like functions."""
        single = meet_in_single(numbers)
        numbers = [term.in_precision(single) for term in numbers]
        params = [f"a{i}" for i in range(len(numbers))]
        try:
            alone = build_translation(f"{name}({', '.join(params)})",
                                      (f"{a}:{term.type}" for a, term in zip(params, numbers)))
        except Error as error:
            raise TypeError(error.message) from None
        results = alone.results()
        if not numbers or len(results) != 1 or results[0].is_array or alone.spans_rows():
            raise TypeError(f"{name} does not work element by element")
        dtype, kind = results[0].dtype, max(term.kind for term in numbers)
        samples = [np.asarray(term.sample) for term in numbers]
        sample = np.ones(np.broadcast(*samples).shape, dtype)
        if dtype.kind == "i" and kind < FLOAT and name != "int":
            sample = reduce(partial(apply, np.remainder), samples, samples[0])
            sample, kind = np.ones_like(sample), max(kind, INT32)
        elif dtype.kind == "f" and kind < COMPLEX and name not in CONVERSIONS:
            sample = np.ones_like(reduce(partial(apply, np.hypot), samples, samples[0]))
            sample = sample.astype(np.float64) if sample.dtype == np.float16 else sample
        else:
            kind = INT64
        return self.define(f"{name}({', '.join(term.code for term in numbers)})",
                           kind_of(dtype, kind), sample, dtype in SINGLE.values())

    def round(self, term: Term, digits: Term | None = None) -> Term:
        """As NumPy does it, with halves to even."""
        if term.kind == COMPLEX or (digits and digits.kind >= FLOAT):
            raise TypeError("round takes a real number, and a whole count of digits")
        a, code = term.code, f"rint({term.code})"
        if digits:
            real = "float32" if term.is_single else "float"
            scale = self.define(f"{real}(10 ^ abs({digits.code}))", FLOAT, 1.0).code
            code = f"rint({a} / {scale}) * {scale}"
            code = (f"{digits.code} < 0 ? int({code}) : {a}" if term.kind < FLOAT else
                    f"where({digits.code} < 0, {code}, rint({a} * {scale}) / {scale})")
        return self.define(code, term.kind, np.asarray(term.sample), term.is_single)

    def part(self, name: str, term: Term) -> Term:
        """real, imag or conj, which leave a real number its dtype."""
        sample = np.asarray(term.sample)
        if term.kind == COMPLEX:
            return self.define(f"{name}({term.code})", COMPLEX if name == "conj" else FLOAT,
                               getattr(np, name)(sample), term.is_single)
        if name != "imag":
            return replace(term)
        return self.define(f"{term.type}(0)", term.kind, np.zeros_like(sample), term.is_single)

    def join(self, real: Term, imaginary: Term, single: bool) -> Term:
        if COMPLEX in (real.kind, imaginary.kind):
            raise TypeError("complex takes two real numbers")
        samples = [np.asarray(real.sample), np.asarray(imaginary.sample)]
        sample = np.ones(np.broadcast(*samples).shape, np.complex128)
        return self.define(f"complex({real.code}, {imaginary.code})", COMPLEX, sample, single)
