"""RPN's text for those operations of NumPy and numexpr that are not its own.

Operands are names or stand in parentheses, for some are used twice.
"""

POWER = """\
fn power(base: int, exponent: int) -> int {
  var product = 1;
  while exponent > 0 {
    product *= exponent & 1 ? base : 1; base *= base; exponent = exponent >> 1;
  }
  return product;
}"""
DIVISOR = "where({1} == 0, 1, {1})"
IS_TOO_FAR = "({1} < 0) | ({1} > 63)"
# Division rounds down, and by zero gives zero. A shift by too much leaves nothing but the sign.
ON_INTEGERS = {
    "%": f"mod({{0}}, {DIVISOR})",
    "//": f"where({{1}} == 0, 0, idiv({{0}}, {DIVISOR}) - (({{0}} % {DIVISOR} != 0) & "
          "(xor({0}, {1}) < 0)))",
    "<<": f"where({IS_TOO_FAR}, 0, {{0}} << ({{1}} & 63))",
    ">>": f"{{0}} >> where({IS_TOO_FAR}, 63, {{1}})",
    "^": "xor({0}, {1})",
}
ON_FLOATS = {"%": "{0} - floor({0} / {1}) * {1}", "//": "floor({0} / {1})"}
ON_BOOLEANS = {"+": "{0} | {1}", "*": "{0} & {1}", "&": "{0} & {1}", "|": "{0} | {1}",
               "^": "{0} != {1}", "~": "!{0}"}


def as_int32(code: str) -> str:
    return f"({code}) << 32 >> 32"


def literal(number: int | float | complex) -> str:
    if isinstance(number, complex):
        return f"complex({number.real!r}, {number.imag!r})"
    if isinstance(number, float):
        return f"({number!r})"
    return f"({int(number)})" if number > -(2**63) else "(1 << 63)"
