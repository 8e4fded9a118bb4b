"""numexpr's functions: the kind that each computes in, and its text in RPN."""

from typing import NamedTuple

from rpnjit.numexpr._kinds import Kind


class Function(NamedTuple):
    on_reals: str
    # None if it takes no complex numbers.
    on_complex: str | None
    # The narrowest kind that it computes in. Integers become doubles, unless it has `on_integers`.
    least: Kind = Kind.FLOAT
    on_integers: str | None = None
    # If that is not the kind that it computes in.
    gives: Kind | None = None

    @property
    def arity(self) -> int:
        return 2 if "{1}" in self.on_reals else 1


def on_parts(text: str) -> str:
    return f"complex({text.format('real({0})')}, {text.format('imag({0})')})"


def predicate(name: str, joint: str) -> Function:
    return Function(f"{name}({{0}})", f"{name}(real({{0}})) {joint} {name}(imag({{0}}))",
                    Kind.DOUBLE, gives=Kind.BOOL)


# Neither loses the digits of a small real part.
COMPLEX_EXPM1 = ("complex(expm1(real({0})) * cos(imag({0})) - 2 * sin(imag({0}) / 2) ^ 2, "
                 "exp(real({0})) * sin(imag({0})))")
COMPLEX_LOG1P = ("complex(abs({0}) < 0.5 ? log1p(real({0}) * (2 + real({0})) + imag({0}) ^ 2) / 2 "
                 ": log(hypot(1 + real({0}), imag({0}))), atan2(imag({0}), 1 + real({0})))")
FUNCTIONS = {
    **{name: Function(f"{name}({{0}})", f"{name}({{0}})") for name in """sqrt exp log log2 log10 sin
       cos tan sinh cosh tanh arcsin arccos arctan arcsinh arccosh arctanh""".split()},
    **{name: Function(f"{own}({{0}}, {{1}})", None, Kind.DOUBLE) for name, own in dict(
        hypot="hypot", nextafter="nextafter", copysign="copysign", maximum="max",
        minimum="min").items()},
    "expm1": Function("expm1({0})", COMPLEX_EXPM1),
    "log1p": Function("log1p({0})", COMPLEX_LOG1P),
    "abs": Function("abs({0})", "complex(abs({0}), 0)"),
    "floor": Function("floor({0})", None),
    "ceil": Function("ceil({0})", None),
    "trunc": Function("trunc({0})", None, Kind.DOUBLE),
    "round": Function("rint({0})", on_parts("rint({0})"), Kind.DOUBLE, "{0}"),
    "sign": Function("sign({0})", "{0} == 0 ? {0} : complex(real({0}) / abs({0}), "
                     "imag({0}) / abs({0}))", Kind.DOUBLE, "sign({0})"),
    "fmod": Function("{0} % {1}", None),
    "arctan2": Function("atan2({0}, {1})", None),
    "copy": Function("{0}", "{0}", Kind.BOOL, "{0}"),
    "ones_like": Function("1", "1", Kind.BOOL, "1"),
    "real": Function("{0}", "real({0})", Kind.DOUBLE, gives=Kind.DOUBLE),
    "imag": Function("0", "imag({0})", Kind.DOUBLE, gives=Kind.DOUBLE),
    "conj": Function("{0}", "conj({0})", Kind.COMPLEX),
    "complex": Function("complex({0}, {1})", None, Kind.DOUBLE, gives=Kind.COMPLEX),
    "isnan": predicate("isnan", "|"),
    "isinf": predicate("isinf", "|"),
    "isfinite": predicate("isfinite", "&"),
    "signbit": Function("signbit({0})", None, Kind.DOUBLE, gives=Kind.BOOL),
    # Its condition has a kind of its own, so it has rules of its own.
    "where": Function("where({0}, {1}, {2})", None),
}
REDUCTIONS = ("sum", "prod", "min", "max")
