"""A formula in numexpr's dialect, to an RPN program for given dtypes.

Values follow numexpr, and the result's dtype follows NumPy. Each Term therefore carries numexpr's
kind, and a sample to which _promotion has applied the same operation.

uint64 arrays are computed as int64. Past 2**63 the bits are still NumPy's, but the value is
negative. So a term made from one also carries whether it has overflowed, and that is an error if it
is negative where its value matters and not just its bits: `u * v` may fail where `u * v & 255`
does not.

Where a formula has such cases to refuse, its program has a second result, `status`. That is 0 for a
sound row, and otherwise the number of the first of Translation.checks that fails.
"""

import ast
import math
import operator
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ._arrays import Kinds
from ._errors import Error
from ._formula import Formula, operands_of, operator_of
from ._promotion import SINGLE, apply
from ._terms import (BOOL, COMPLEX, FLOAT, INT32, INT64, Term, constant, kind_of, meet_in_single,
                     variable)

# The symbol, Python's function for constants, and NumPy's.
OPERATORS: dict[type, tuple[str, Callable[..., Any], np.ufunc]] = {
    ast.Add: ("+", operator.add, np.add),
    ast.Sub: ("-", operator.sub, np.subtract),
    ast.Mult: ("*", operator.mul, np.multiply),
    ast.Div: ("/", operator.truediv, np.true_divide),
    ast.Mod: ("%", operator.mod, np.remainder),
    ast.Pow: ("**", operator.pow, np.power),
    ast.BitAnd: ("&", operator.and_, np.bitwise_and),
    ast.BitOr: ("|", operator.or_, np.bitwise_or),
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
# NumPy's name, and ours.
FUNCTIONS = {
    **{name: name for name in """sqrt exp expm1 log log2 log10 log1p sin cos tan sinh cosh tanh
       floor ceil trunc hypot copysign isnan isinf isfinite abs sign where""".split()},
    **{f"arc{name}": f"a{name}" for name in "sin cos tan tan2 sinh cosh tanh".split()},
    "absolute": "abs", "minimum": "min", "maximum": "max", "fmod": "%",
}
# Those of RPN's functions that we use on complex numbers as they are.
COMPLEX_FUNCTIONS = """sqrt exp log abs where sin cos tan sinh cosh tanh asin acos atan asinh acosh
    atanh""".split()
COMPLEX_LOGARITHMS = {"log2": math.log(2), "log10": math.log(10)}
# How the answers for the two parts are joined.
COMPLEX_TESTS = {"isnan": "|", "isinf": "|", "isfinite": "&"}
PARTS = {"real": "real", "imag": "imag", "conj": "conj", "conjugate": "conj"}
UNORDERED = "complex numbers have no order; use abs(), real() or imag()"
REFUSALS = {
    ast.BitXor: "'^' is ambiguous: it is a power in RPN and exclusive or in Python; write ** or !=",
    ast.FloorDiv: "'//' is not supported; write floor(a / b)",
    ast.Not: "'not' does not work on arrays; write ~",
    ast.BoolOp: "'and' and 'or' do not work on arrays; write & and | between parentheses",
    ast.Compare: "comparisons do not chain; write (a < b) & (b < c)",
    ast.IfExp: "'if' does not work on arrays; write where(condition, a, b)",
}
POWER = """\
fn power(base: int, exponent: int) -> int {
  var product = 1;
  while exponent > 0 {
    product *= exponent & 1 ? base : 1; base *= base; exponent = exponent >> 1;
  }
  return product;
}"""
TOO_NARROW = "the result does not fit NumPy's dtype for it; convert an input to a wider type"
NEGATIVE_POWER = "integers to negative integer powers are not allowed"
MIXED_SIGNS = ("'%' of integers with different signs is ambiguous: numexpr 2.8.4 gives the "
               "dividend's sign and NumPy the divisor's; write fmod(a, b), or convert to float")
BEYOND_INT64 = "a result from uint64 does not fit int64; convert an input to float"
# Just below 2**63, which leaves room for the rounding of an estimate in floats.
NEAR_OVERFLOW = 9.2e18
# An estimate for each operator that can overflow. Inverting makes a uint64 of 2**63 or more.
ESTIMATES: dict[type, str] = {
    ast.Add: "float({0}) + {1}", ast.Sub: "float({0}) - {1}", ast.Mult: "float({0}) * {1}",
    ast.Pow: "float({0}) ^ {1}", ast.LShift: "{0} * exp2({1})", ast.Invert: "inf",
}
# How many of its first operands an operator on integers uses only for their bits.
BITWISE_OPERANDS: dict[type, int] = {
    **dict.fromkeys([ast.Add, ast.Sub, ast.Mult, ast.BitAnd, ast.BitOr, ast.Eq, ast.NotEq], 2),
    **dict.fromkeys([ast.USub, ast.UAdd, ast.Invert, ast.LShift, ast.Pow], 1),
}


class Check(NamedTuple):
    # The code for whether a row is refused.
    fails: str
    reason: str


class Translation:
    def __init__(self, formula: Formula, kinds: Kinds, uint64_names: tuple[str, ...]) -> None:
        self.formula = formula
        self.has_uint64 = bool(uint64_names)
        self.lines: list[str] = []
        self.checks: list[Check] = []
        self.variables = {name: variable(f"p{i}", kind)
                          for i, (name, kind) in enumerate(zip(formula.names, kinds))}
        for name in uint64_names:
            if self.variables[name].kind == INT64:  # A scalar beyond int64 is a float.
                self.variables[name].overflowed = "0"
        terms: dict[ast.AST, Term] = {}
        with np.errstate(all="ignore"):
            for node in formula.nodes:
                try:
                    terms[node] = self.track(node, [terms[each] for each in operands_of(node)])
                except Error:
                    raise
                except (TypeError, ValueError, ArithmeticError) as error:
                    formula.refuse(node, str(error))
        result = self.value_of(terms[formula.root])
        if result.kind == COMPLEX and formula.reduction in ("min", "max"):
            formula.refuse(formula.root, UNORDERED)
        self.is_from_uint64 = result.overflowed is not None
        self.dtype = np.asarray(result.sample).dtype
        if formula.reduction == "sum":
            self.dtype = np.sum(np.asarray(result.sample)).dtype
        elif self.dtype.kind in "iu" and self.dtype != np.int64 and (
                self.dtype != np.int32 or result.kind != INT32):
            limits = np.iinfo(self.dtype)
            self.refuse_if(f"({result.code} < {limits.min}) | "
                           f"({result.code} > {min(limits.max, 2**63 - 1)})", TOO_NARROW)
        self.params = tuple(f"{term.code}:{term.type}" for term in self.variables.values())
        self.source = self.finish(result)

    def finish(self, result: Term) -> str:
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
        if term.overflowed in (None, "0"):
            return term
        self.refuse_if(f"{term.overflowed} & ({term.code} < 0)", BEYOND_INT64)
        return replace(term, overflowed="0")

    def define(self, code: str, kind: int, sample: Any, single: bool = False) -> Term:
        """`single` tells that the operands are in single precision."""
        name = f"t{len(self.lines)}"
        self.lines.append(f"let {name} = {f'({code}) << 32 >> 32' if kind == INT32 else code};")
        if not single or kind < FLOAT:
            return Term(name, kind, sample)
        # NumPy 1 would have widened an operation on scalars alone.
        return Term(name, kind, sample.astype(SINGLE[sample.dtype.kind]), is_single=True)

    def track(self, node: ast.AST, operands: list[Term]) -> Term:
        """Translates the node, and follows overflow from uint64 through it."""
        if not self.has_uint64 or all(term.overflowed is None for term in operands):
            return self.translate(node, operands)
        op = operator_of(node)
        selects = isinstance(node, ast.Call) and getattr(node.func, "id", "") == "where"
        bitwise = len(operands) if selects else BITWISE_OPERANDS.get(op, 0)
        if any(term.kind >= FLOAT for term in operands[selects:]):
            bitwise = 0
        operands = operands[:bitwise] + [self.value_of(term) for term in operands[bitwise:]]
        result = self.translate(node, operands)
        if result.kind != INT64 or all(term.overflowed is None for term in operands[selects:]):
            return result
        causes = [term.overflowed or "0" for term in operands]
        if selects:
            causes = [f"where({operands[0].code}, {causes[1]}, {causes[2]})"]
        elif op in ESTIMATES:
            estimate = ESTIMATES[op].format(*(term.code for term in operands))
            causes.append(f"abs({estimate}) > {NEAR_OVERFLOW}")
        result.overflowed = self.define(" || ".join(causes), BOOL, True).code
        return result

    def translate(self, node: ast.AST, operands: list[Term]) -> Term:
        if isinstance(node, ast.Constant) and isinstance(node.value, (int, float, complex)):
            return constant(node.value)
        if isinstance(node, ast.Name):
            return self.variables[node.id]
        if isinstance(node, ast.Call):
            return self.call(node, operands)
        if (op := operator_of(node)) not in OPERATORS:
            raise TypeError(REFUSALS.get(op, "a formula of numbers cannot hold this"))
        symbol, function, ufunc = OPERATORS[op]
        if all(term.is_constant for term in operands) and (symbol, operands[0].kind) != ("~", BOOL):
            if (symbol in ("**", "<<") and operands[0].kind < FLOAT
                    and abs(operands[1].sample) > 4096):
                return constant(function(float(operands[0].sample), operands[1].sample))
            return constant(function(*(term.sample for term in operands)))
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
        if kind == BOOL and symbol in "&|~":
            return self.define(f"!{a}" if symbol == "~" else f"{a} {symbol} {b}", BOOL,
                               ufunc(*samples))
        if kind == BOOL:
            raise TypeError("arithmetic on booleans alone is ambiguous; write & | ~, or multiply "
                            "one by 1")
        if symbol == "**" and not operands[1].is_constant and kind < FLOAT:
            samples[1] = abs(samples[1])
        sample = apply(ufunc, *samples)
        code = {"neg": f"-{a}", "pos": a, "~": f"~{a}"}.get(symbol, f"{a} {symbol} {b}")
        if symbol == "%":
            code = f"{a} - floor({a} / {b}) * {b}" if kind == FLOAT else self.remainder(a, b)
        elif symbol == "**":
            code = self.power(operands[0], operands[1], kind)
        return self.define(code, max(kind, FLOAT) if symbol == "/" else kind, sample, single)

    def remainder(self, a: str, b: str) -> str:
        rest = self.define(f"{a} % where({b} == 0, 1, {b})", INT64, 0).code
        self.refuse_if(f"({rest} != 0) & (({rest} < 0) != ({b} < 0))", MIXED_SIGNS)
        return rest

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
        name = getattr(node.func, "id", "")
        if name not in (*FUNCTIONS, *PARTS, "complex"):
            raise TypeError(f"unknown function '{ast.unparse(node.func)}'")
        if node.keywords:
            raise TypeError("arguments cannot have keywords")
        wanted = {"where": 3, "complex": 2}.get(name) or getattr(getattr(np, name), "nin", 1)
        if len(operands) != wanted:
            raise TypeError(f"{name} takes {wanted} argument{'s' * (wanted > 1)}")
        if name in PARTS:
            return self.part(PARTS[name], operands[0])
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
