"""The translator's policy for evaluate(): numexpr's values, in NumPy's dtypes.

A term's type says how its value is computed, and its sample gives the dtype in which it is stored.
The sample is a small array or a scalar, to which promotion.py applies the same operations as the
formula does. So `a + b` on uint8 is computed as an int and stored as uint8, and a row whose sum
does not fit is an error.
"""

import ast
from collections.abc import Sequence
from functools import lru_cache, partial, reduce
from typing import Any

import numpy as np

from rpnjit._data.arrays import SINGLE, Kinds
from rpnjit._errors import Error
from rpnjit._evaluate.formula import CONSTANTS, SPANNING, Formula, has_prefix, name_of, operator_of
from rpnjit._evaluate.precision import constant, meet_in_single, type_of, variable
from rpnjit._evaluate.promotion import DOUBLE, apply
from rpnjit._translate import operations
from rpnjit._translate.graph import Expression, GraphBuilder, call, rpn, where
from rpnjit._translate.operations import COMPARISONS, ON_BOOLEANS, integer_power
from rpnjit._translate.terms import Term, Type, convert, inexact
from rpnjit._translate.translator import Translator, build_translation

UFUNCS: dict[str, np.ufunc] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.true_divide, "//": np.floor_divide,
    "%": np.remainder, "**": np.power, "&": np.bitwise_and, "|": np.bitwise_or, "^": np.bitwise_xor,
    "<<": np.left_shift, ">>": np.right_shift, "==": np.equal, "!=": np.not_equal, "<": np.less,
    "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal, "neg": np.negative,
    "pos": np.positive, "~": np.invert}
# These functions follow NumPy's rules for dtypes. Any other is RPN's built-in of that name.
COMPLEX_FUNCTIONS = """sqrt exp log log2 log10 abs where isnan isinf isfinite sin cos tan sinh cosh
    tanh arcsin arccos arctan arcsinh arccosh arctanh""".split()
REAL_FUNCTIONS = """expm1 log1p floor ceil trunc rint sign signbit hypot copysign arctan2 fmod fmin
    fmax minimum maximum""".split()
PARTS = ("real", "imag", "conj")
OF_NUMPY = {*COMPLEX_FUNCTIONS, *REAL_FUNCTIONS, *PARTS, "complex"}
CONVERSIONS = ("float", "float32", "complex64")
# When one of these functions has several arguments, this built-in combines them.
FOLDS = {"min": "min", "max": "max", "sum": "+", "mean": "+", "avg": "+"}
UNORDERED = "complex numbers have no order; use abs(), real() or imag()"
REFUSALS = {
    ast.Not: "'not' does not work on arrays; write ~",
    ast.BoolOp: "'and' and 'or' do not work on arrays; write & and | between parentheses",
    ast.Compare: "comparisons do not chain; write (a < b) & (b < c)",
    ast.IfExp: "'if' does not work on arrays; write where(condition, a, b)",
}
NEVER_WRAPPED = (np.int8, np.uint8, np.int16, np.uint16, np.uint32)


def with_precision(own: Type, is_single: bool) -> Type:
    """Changes the precision of a float or complex type. An integer type is unchanged, and later
    takes the precision of the operand that it meets."""
    return own if own.is_whole else inexact(own.is_complex, is_single)


def common_type(terms: Sequence[Term]) -> Type:
    if terms[0].type is terms[-1].type is Type.FLOAT64 and len(terms) <= 2:
        return Type.FLOAT64
    return with_precision(max(term.type for term in terms), meet_in_single(terms))


def call_builtin(graph: GraphBuilder, name: str, operands: Sequence[Expression]) -> Expression:
    """Calls a built-in as infix would: names ignore case, and those in FOLDS take any number of
    arguments."""
    word = name.lower()
    if word not in FOLDS or len(operands) < 2:
        return graph.add("where" if word == "if" else name, *[each.index for each in operands])
    folded = reduce(partial(call, FOLDS[word]), operands)
    return folded / len(operands) if word in ("mean", "avg") else folded


@lru_cache(maxsize=256)
def dtype_of_builtin(name: str, types: tuple[Type, ...]) -> Any:
    """Finds a built-in's result dtype by compiling a call of it. Raises TypeError if librpn refuses
    the operands."""
    is_folded = name.lower() in FOLDS and len(types) > 1
    if name.lower() in ("print", "array", *SPANNING, *FOLDS) and not is_folded:
        raise TypeError(f"{name} does not work element by element")
    graph = GraphBuilder()
    value = call_builtin(graph, name, [graph.parameter(i) for i in range(len(types))])
    try:
        return build_translation(value, types).results()[0].dtype
    except Error as error:
        raise TypeError(error.message) from None


class NumPyPolicy(Translator):
    def __init__(self, formula: Formula, kinds: Kinds) -> None:
        super().__init__()
        for i, (name, kind) in enumerate(zip(formula.names, kinds)):
            self.variables[name] = variable(self.graph.parameter(i), kind, formula.is_aggregated)
        self.formula = formula

    def run(self, wide_dtype: Any) -> tuple[Term, Any]:
        """Translates the formula, and gives its result and dtype. If that would be an integer
        narrower than 64 bits whose range is checked, a `wide_dtype` other than None replaces it."""
        formula = self.formula
        result = self.translate(formula.nodes)
        self.use_value(result)
        if result.type.is_complex and formula.reduction in ("min", "max"):
            formula.refuse(formula.root, UNORDERED)
        dtype = np.asarray(result.sample).dtype
        is_narrow = dtype.kind in "iu" and dtype.itemsize < 8
        if formula.reduction == "sum" or (formula.reduction == "mean" and is_narrow):
            return result, np.sum(np.asarray(result.sample)).dtype
        if is_narrow and (dtype != np.int32 or result.type is not Type.INT32):
            dtype = dtype if wide_dtype is None else wide_dtype
            if dtype != np.int64:
                limits, value = np.iinfo(dtype), result.value
                self.raise_if((value < limits.min) | (value > min(limits.max, 2**63 - 1)),
                              "ResultTooWide")
        return result, dtype

    def use_value(self, term: Term) -> None:
        """Notes that the formula uses the term's value, and not just its bits."""

    def may_have_overflowed(self, term: Term) -> bool:
        """Whether the term is an int64 that stands for a uint64."""
        return False

    def constant(self, number: Any) -> Term:
        return constant(self.graph, number)

    def define(self, value: Expression, result: Type, sample: Any = None) -> Term:
        # Do not wrap to int32 if NumPy's dtype is narrower or unsigned. The result would be neither
        # NumPy's value nor the exact one.
        if result is Type.INT32 and np.asarray(sample).dtype in NEVER_WRAPPED:
            return Term(value, result, sample)
        if result.is_single:  # NumPy 1 would have widened an operation on scalars alone.
            sample = sample.astype(SINGLE[sample.dtype.kind])
        return super().define(value, result, sample)

    def visit(self, node: ast.expr, terms: list[Term]) -> Term:
        try:
            if isinstance(node, ast.Name):
                return super().visit(node, terms)
            return self.apply(operator_of(node), node, terms)
        except Error:
            raise
        except (TypeError, ValueError, ArithmeticError) as error:
            self.formula.refuse(node, str(error))

    def apply(self, symbol: str | None, node: ast.expr, terms: list[Term]) -> Term:
        """Translates any node but a variable. The policies for gaps and uint64 override this."""
        if symbol == "~" and terms[0].type is Type.BOOL:  # Python's ~True is -2.
            return self.operate(symbol, terms)
        return self.apply_operator(symbol, terms) if symbol else self.visit_other(node, terms)

    def visit_other(self, node: ast.expr, terms: list[Term]) -> Term:
        if isinstance(node, ast.Constant) and isinstance(node.value, (int, float, complex)):
            return self.constant(node.value)
        if isinstance(node, ast.Attribute) and has_prefix(node) and node.attr in CONSTANTS:
            return constant(self.graph, CONSTANTS[node.attr])
        if isinstance(node, ast.Attribute) and terms and node.attr in ("real", "imag"):
            return self.part(node.attr, terms[0])
        if isinstance(node, ast.Call):
            return self.call(node, terms)
        is_chain = isinstance(node, ast.Compare) and len(node.ops) > 1
        construct = type(node.op) if isinstance(node, ast.UnaryOp) else type(node)
        if construct in REFUSALS and (is_chain or construct is not ast.Compare):
            raise TypeError(REFUSALS[construct])
        raise TypeError("a formula of numbers cannot hold this")

    def operate(self, symbol: str, terms: list[Term]) -> Term:
        result = self.arithmetic(symbol, terms)
        result.is_weak = terms[0].is_weak and terms[-1].is_weak
        return result

    def arithmetic(self, symbol: str, terms: list[Term]) -> Term:
        working, ufunc = common_type(terms), UFUNCS[symbol]
        samples = [np.asarray(term.sample) for term in terms]
        if working is Type.FLOAT64 and symbol in ("+", "-", "*", "/"):
            # The commonest case needs no promotion: with an array of doubles, the result is one
            # too.
            for sample in samples:
                if sample.ndim and sample.dtype == DOUBLE:
                    return Term(self.compute(symbol, working, terms), working, sample)
        if working.is_complex and symbol in ("<", "<=", ">", ">="):
            raise TypeError(UNORDERED)
        if symbol in COMPARISONS or (working is Type.BOOL and symbol in ON_BOOLEANS):
            return self.define(self.compute(symbol, working, terms), Type.BOOL, ufunc(*samples))
        if working is Type.BOOL and symbol in ("-", "neg", "pos"):
            raise TypeError("booleans alone have no sign or difference; write ~ or ^, or multiply "
                            "one by 1")
        if not working.is_whole and symbol == "^":
            raise TypeError("'^' is exclusive or here, as in Python; write ** for a power")
        if working.is_whole:
            working = Type.FLOAT64 if symbol == "/" else max(working, Type.INT32)
            if symbol == "**" and not terms[1].is_constant:
                samples[1] = abs(samples[1])
        sample = apply(ufunc, *samples)
        if symbol == "**":
            return self.define(self.power(terms[0], terms[1], working), working, sample)
        return self.define(self.compute(symbol, working, terms), working, sample)

    def power(self, base: Term, exponent: Term, working: Type) -> Expression:
        a, b = (self.convert(term, with_precision(term.type, working.is_single))
                for term in (base, exponent))
        if not working.is_whole:
            is_root = exponent.is_constant and exponent.type is Type.FLOAT64
            return rpn.sqrt(a) if is_root and exponent.sample == 0.5 else a ** b
        if exponent.is_constant and exponent.sample <= 8:
            return reduce(Expression.__mul__, [a] * exponent.sample, self.graph.literal(1))
        self.raise_if(b < 0, "NegativeIntPower")
        return integer_power(a, b)

    def call(self, node: ast.Call, terms: list[Term]) -> Term:
        name = name_of(node)
        if not name:
            raise TypeError(f"unknown function '{ast.unparse(node.func)}'")
        if node.keywords:
            raise TypeError("arguments cannot have keywords")
        if name in FOLDS and len(terms) == 2 and (terms[1].type.is_whole
                                                  and np.ndim(terms[1].sample) == 0):
            raise TypeError(f"the axis of {name} must be a literal; minimum and maximum compare "
                            "two values")
        if name == "square" and len(terms) == 1:
            return self.arithmetic("*", terms * 2)
        if name == "mod" and len(terms) == 2 and all(term.type.is_whole for term in terms):
            return self.arithmetic("%", terms)
        if name == "round" and len(terms) in (1, 2):
            return self.round(*terms)
        if name not in OF_NUMPY or (name, len(terms)) == ("log", 2):
            return self.builtin(name, terms)
        wanted = {"where": 3, "complex": 2}.get(name) or getattr(getattr(np, name), "nin", 1)
        if len(terms) != wanted:
            raise TypeError(f"{name} takes {wanted} argument{'s' * (wanted > 1)}")
        if name in PARTS:
            return self.part(name, terms[0])
        return self.join(*terms) if name == "complex" else self.function(name, terms)

    def function(self, name: str, terms: list[Term]) -> Term:
        conditions, numbers = terms[:name == "where"], terms[name == "where":]
        if any(term.type.is_complex for term in conditions):
            raise TypeError("a condition cannot be complex; compare it with 0")
        working = common_type(numbers)
        if working.is_complex and name not in COMPLEX_FUNCTIONS:
            raise TypeError(f"{name} is not supported for complex numbers")
        sample = apply(getattr(np, name), *(term.sample for term in terms))
        if sample.dtype == np.float16:  # NumPy's dtype for bytes has neither range nor precision.
            sample = sample.astype(np.float64)
        if name == "fmod":
            sample = apply(np.multiply, sample, 1.0)
        result = type_of(sample.dtype, working, working.is_single)
        if working.is_whole and not result.is_whole:
            working = result
        operands = [term.value for term in conditions] + [self.convert(term, working)
                                                          for term in numbers]
        return self.define(operations.apply(name, working, *operands), result, sample)

    def builtin(self, name: str, terms: list[Term]) -> Term:
        """Calls one of RPN's built-ins, whose signature librpn checks. The dtype follows a similar
        NumPy function: remainder for integers, and hypot for floats."""
        is_single = meet_in_single(terms)
        types = tuple(with_precision(term.type, is_single) for term in terms)
        dtype, widest = dtype_of_builtin(name, types), max(types)
        samples = [np.asarray(term.sample) for term in terms]
        sample, whole = np.ones(np.broadcast(*samples).shape, dtype), Type.INT64
        if dtype.kind == "i" and widest.is_whole and name != "int":
            sample = np.ones_like(reduce(partial(apply, np.remainder), samples, samples[0]))
            whole = max(widest, Type.INT32)
        elif dtype.kind == "f" and not widest.is_complex and name not in CONVERSIONS:
            sample = np.ones_like(reduce(partial(apply, np.hypot), samples, samples[0]))
            sample = sample.astype(np.float64) if sample.dtype == np.float16 else sample
        return self.define(call_builtin(self.graph, name, list(map(self.convert, terms, types))),
                           type_of(dtype, whole, dtype in SINGLE.values()), sample)

    def round(self, term: Term, digits: Term | None = None) -> Term:
        """Rounds as NumPy does, with halves to even."""
        if term.type.is_complex or (digits and not digits.type.is_whole):
            raise TypeError("round takes a real number, and a whole count of digits")
        a, value = term.value, rpn.rint(term.value)
        if digits:
            scale = convert(rpn.pow(10, abs(digits.value)), Type.FLOAT64,
                            inexact(False, term.type.is_single))
            is_coarse, coarse = digits.value < 0, rpn.rint(a / scale) * scale
            value = (where(is_coarse, rpn.int(where(is_coarse, coarse, 0)), a) if term.type.is_whole
                     else where(is_coarse, coarse, rpn.rint(a * scale) / scale))
        return self.define(value, term.type, np.asarray(term.sample))

    def part(self, name: str, term: Term) -> Term:
        """Applies real, imag or conj. A real operand keeps its dtype."""
        sample = np.asarray(term.sample)
        if term.type.is_complex:
            return self.define(call(name, term.value),
                               inexact(name == "conj", term.type.is_single),
                               getattr(np, name)(sample))
        if name != "imag":
            return term
        return self.define(convert(self.graph.literal(0), Type.INT64, term.type), term.type,
                           np.zeros_like(sample))

    def join(self, real: Term, imaginary: Term) -> Term:
        if real.type.is_complex or imaginary.type.is_complex:
            raise TypeError("complex takes two real numbers")
        is_single = meet_in_single([real, imaginary])
        sample = np.ones(np.broadcast(real.sample, imaginary.sample).shape, np.complex128)
        return self.define(self.compute("complex", inexact(False, is_single), [real, imaginary]),
                           inexact(True, is_single), sample)
