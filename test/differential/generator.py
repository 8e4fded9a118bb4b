"""Seeded, well-typed programs in both spellings, full of edge values."""

import cmath
import random
import re
import sys
from dataclasses import dataclass

from kinds import INT_MAX, PARTS, TO_DOUBLE, TO_SINGLE, random_number, type_name
from operations import OPERATIONS

# The kinds that one program draws from.
PLAIN = "iff"
MIXED = ["ifsss", "ifzzz", "ifsccc", "ifszzcc"]
# The operand that is an error unless it is a small whole number.
WHOLE_OPERAND = {"besselj": 0, "bessely": 0, "roundn": 1}
OTHER_SPELLINGS = {"logn": "log", "roundn": "round", "heaviside2": "heaviside", "where": "if",
                   "+": "sum", "atan2": "arctan2", "asinh": "arcsinh"}
NAME = re.compile(r"\b(v\d+|[xynm])\b")


@dataclass
class Program:
    seed: int
    text: str
    # The kinds that the host sees. The first four parameters are x, y, and the ints n and m.
    params: str
    results: str
    options: dict
    rows: list
    calls_library: bool


class Writer:
    """What the spellings share. An expression has exactly the kind that was asked for."""

    def __init__(self, seed, rng, effects, tame):
        self.seed, self.rng, self.tame = seed, rng, tame
        self.effects = effects
        self.kinds = rng.choice(MIXED) if self.chance(0.33) else PLAIN
        may_call_library = self.chance(0.4)
        self.operations = [op for op in OPERATIONS if (may_call_library or not op.calls_library)
                           and set(op.operands + op.result) <= set(self.kinds + "b")]
        self.calls_library = False
        self.names = []
        self.mutable = set()
        self.functions = []
        self.count = 0
        self.params = [("x", self.kinds[-1]), ("y", rng.choice(self.kinds[1:])),
                       ("n", "i"), ("m", "i")]
        if self.kinds != PLAIN:
            # The longest lists need more registers than a C call has.
            self.params += [(self.fresh(), self.kind()) for _ in range(rng.choice([0, 1, 2, 7]))]

    def chance(self, probability):
        return self.rng.random() < probability

    def kind(self, among="ifszc"):
        return self.rng.choice([kind for kind in self.kinds if kind in among])

    def fresh(self):
        self.count += 1
        return f"v{self.count}"

    def declare(self, kind, mutable=False):
        name = self.fresh()
        self.names.append((name, kind))
        if mutable:
            self.mutable.add(name)
        return name

    def pick(self, kinds, only_mutable=False):
        found = [entry for entry in self.names
                 if entry[1] in kinds and (not only_mutable or entry[0] in self.mutable)]
        return self.rng.choice(found) if found else None

    def constant(self, number, kind):
        if kind in "sc":
            return self.apply(type_name(kind), [self.constant(number, kind.translate(TO_DOUBLE))])
        if kind != "z":
            return self.literal(number)
        if cmath.isfinite(number) and self.chance(0.7):
            return self.complex_literal(number) if self.chance(0.6) else f"{abs(number.imag)!r}j"
        return self.apply("complex", [self.literal(number.real), self.literal(number.imag)])

    def weaker(self, kind, depth, beside, may_be_real=True):
        """What takes on `kind` when it meets `beside`, an expression of that precision."""
        kinds = ["i", PARTS.get(kind, "i")] if may_be_real or kind not in PARTS else []
        # Literals alone would give way to the narrower type.
        if NAME.search(beside):
            kinds += [k.translate(TO_SINGLE) for k in [kind, *kinds]]
        if kind in "sc" and self.chance(0.5):
            wide = kind.translate(TO_DOUBLE)
            return self.constant(random_number(self.rng, wide, self.tame), wide)
        return self.expression(self.rng.choice([k for k in kinds if k in self.kinds] or [kind]),
                               depth)

    def stored(self, kind, depth):
        """A value for a variable, a parameter or a result, which widen what they are given."""
        return self.weaker(kind, depth, "x") if self.chance(0.2) else self.expression(kind, depth)

    def expression(self, kind, depth):
        if depth <= 0 or self.chance(0.15):
            name = self.pick(kind)
            return name[0] if name and self.chance(0.7) else self.constant(
                random_number(self.rng, kind, self.tame), kind)
        if self.chance(0.3) and (special := self.special(kind, depth - 1)):
            return special
        callable_ = [f for f in self.functions if f[2] == kind]
        if callable_ and self.chance(0.3):
            name, params, _ = self.rng.choice(callable_)
            if all(p.islower() or self.pick(p) for p in params):
                return self.apply(name, [self.stored(p, depth - 1) if p.islower()
                                         else self.pick(p)[0] for p in params])
        return self.operation(kind, depth - 1)

    def operation(self, kind, depth):
        choices = [op for op in self.operations if op.result == kind]
        if self.chance(0.35):
            choices = [op for op in choices if op.word in ("+", "-", "*", "/")]
        elif self.kinds != PLAIN and self.chance(0.3):
            choices = [op for op in choices if kind not in op.operands] or choices
        op = self.rng.choice(choices)
        self.calls_library |= op.calls_library
        operands = [self.expression(self.kind() if k == "b" else k, depth) for k in op.operands]
        numbers = [i for i, k in enumerate(op.operands) if k not in "bi"]
        if len(numbers) > 1 and self.chance(0.2 if self.kinds == PLAIN else 0.4):
            weak, strong = self.rng.sample(numbers, 2)
            operands[weak] = self.weaker(op.operands[weak], depth, operands[strong],
                                         may_be_real=op.operands[strong] in PARTS)
        elif op.word in ("float", "float32") and self.chance(0.3):
            operands = [self.expression("i", depth)]
        if op.word in WHOLE_OPERAND and self.chance(0.9):
            operands[WHOLE_OPERAND[op.word]] = self.literal(self.rng.randint(-3, 5))
            other = 1 - WHOLE_OPERAND[op.word]
            operands[other] = self.expression(op.operands[other], depth)
        return self.apply(op.word, operands)

    def condition(self):
        if self.chance(0.25):
            return self.expression(self.kind(), 1)
        word = self.rng.choice(["<", ">", "<=", "!="])
        among = "ifszc" if word == "!=" else "ifs"
        return self.apply(word, [self.expression(self.kind(among), depth) for depth in (1, 0)])

    def block(self, depth, size=2):
        outer = len(self.names)
        text = " ".join(self.statement(depth) for _ in range(self.rng.randint(1, size)))
        del self.names[outer:]
        return text

    def program(self):
        definitions = [self.function(f"f{self.seed}_{i}")
                       for i in range(self.rng.choice([0, 0, 0, 1, 1, 2]))]
        self.names = list(self.params)
        lines = [self.statement(2) for _ in range(self.rng.choice([0, 0, 1, 1, 2, 3]))]
        results = "".join(self.kind() for _ in range(self.rng.choice([1, 1, 1, 2])))
        values = [self.expression(kind, 3 if not lines else 2) for kind in results]
        if len(values) > 1:
            values = [self.out(f"r{i}", value) for i, value in enumerate(values)]
        return "\n".join([self.header(), *definitions, *lines, *values]), results


class InfixWriter(Writer):
    in_loop = False
    result = None

    def header(self):
        typed = (name + f": {type_name(kind)}" * (kind != "f") for name, kind in self.params)
        return f"in {', '.join(typed)};"

    def complex_literal(self, number):
        return f"({number.real!r} {'-' if number.imag < 0 else '+'} {abs(number.imag)!r}j)"

    def literal(self, number):
        if number == -INT_MAX - 1 and isinstance(number, int):
            return f"({-INT_MAX} - 1)"
        return f"({number!r})" if repr(number).startswith("-") else repr(number)

    def apply(self, word, operands):
        if word == "~":
            return f"(~int({operands[0]}))"
        if word in OTHER_SPELLINGS and self.chance(0.2 if word == "+" else 0.5):
            word = OTHER_SPELLINGS[word]
        if word in ("neg", "not"):
            return f"({'-' if word == 'neg' else '!'}{operands[0]})"
        if word[0].isalpha() and word not in ("and", "or"):
            return f"{word}({', '.join(operands)})"
        return f"({operands[0]} {word} {operands[1]})"

    def index(self, array):
        position = self.expression("i", 1)
        return f"{array}[{position if self.chance(0.15) else f'mod({position}, len({array}))'}]"

    def array_literal(self, kind):
        """Without effects it is constant, so that a kernel reads it in lanes."""
        def element():
            if self.effects and self.chance(0.5):
                return self.expression(kind, 1)
            return self.constant(random_number(self.rng, kind, self.tame), kind)

        return f"[{', '.join(element() for _ in range(self.rng.choice([1, 2, 3, 6])))}]"

    def over_array(self, array, kind, depth):
        if kind in "fs" and self.chance(0.3):
            xs = array if self.chance(0.5) else self.array_literal(kind)
            return f"interp({self.expression(kind, depth)}, {xs}, {array})"
        words = ["sum", "dot"] + ["mean"] * (kind != "i") + ["min", "max"] * (kind in "ifs")
        word = self.rng.choice(words)
        other = array if self.chance(0.8) else self.pick(kind.upper())[0]
        return f"dot({array}, {other})" if word == "dot" else f"{word}({array})"

    def special(self, kind, depth):
        if (array := self.pick(kind.upper())) and self.chance(0.7):
            if self.chance(0.3):
                return self.over_array(array[0], kind, depth)
            return self.index(array[0])
        if kind != "i" and self.chance(0.3):
            base = self.expression(self.kind("if") if kind == "f" else kind, depth)
            return f"({base} ^ {self.rng.randint(-8, 8)})"
        arms = [self.expression(kind, depth)]
        arms.append(self.weaker(kind, depth, arms[0]) if self.chance(0.3)
                    else self.expression(kind, depth))
        self.rng.shuffle(arms)
        return f"({self.condition()} ? {arms[0]} : {arms[1]})"

    def loop(self, depth):
        was_in_loop, self.in_loop = self.in_loop, True
        limit = self.rng.randint(0, 5)
        bound = limit if self.chance(0.5) else f"min({self.expression('i', 0)}, {limit})"
        if self.chance(0.5):
            counter = self.declare("i")
            text = f"for {counter} in -1..{bound} {{ {self.block(depth)} }}"
            self.names.pop()
        else:
            condition, counter = self.condition(), self.declare("i")
            text = (f"var {counter} = 0; while {counter} < {bound} && {condition} "
                    f"{{ {counter} += 1; {self.block(depth)} }}")
        self.in_loop = was_in_loop
        return text

    def statement(self, depth):
        roll = self.rng.random()
        if depth > 0 and roll < 0.17:
            return self.loop(depth - 1)
        if depth > 0 and roll < 0.34:
            arms = [f"if {self.condition()} {{ {self.block(depth - 1)} }}"
                    for _ in range(self.rng.choice([1, 1, 1, 2]))]
            if self.chance(0.5):
                arms.append(f"{{ {self.block(depth - 1)} }}")
            return " else ".join(arms)
        if roll < 0.42 and self.in_loop:
            return f"if {self.condition()} {{ {self.rng.choice(['break', 'continue'])}; }}"
        if roll < 0.48 and self.result:
            return f"if {self.condition()} {{ return {self.stored(self.result, 1)}; }}"
        if roll < 0.72 and (target := self.pick(self.kinds + self.kinds.upper(), True)):
            name, kind = target
            place = self.index(name) if kind.isupper() else name
            operator = self.rng.choice(["=", "+=", "-=", "*="] + ["/="] * (kind not in "iI"))
            return f"{place} {operator} {self.stored(kind.lower(), 2)};"
        kind = self.kind()
        value = self.expression(kind, 2)
        if self.effects and self.chance(0.25):
            return f'print("at {self.count}", {value});'
        if self.effects and self.chance(0.2):
            size = self.rng.choice([1, 3, 4, 40, self.expression("i", 0)])
            return f"let {self.declare(kind.upper(), True)} = array({size}, {value});"
        if self.chance(0.15):
            elements = self.array_literal(kind)
            return f"let {self.declare(kind.upper(), self.effects)} = {elements};"
        mutable = self.chance(0.7)
        return f"{'var' if mutable else 'let'} {self.declare(kind, mutable)} = {value};"

    def function(self, name):
        kinds = "i" + "".join(self.kind().upper() if self.effects and self.chance(0.25)
                              else self.kind() for _ in range(self.rng.randint(0, 2)))
        self.names, self.result = [], self.kind()
        params = ", ".join(
            f"{self.declare(k, self.chance(0.3) or k.isupper())}: {type_name(k)}" for k in kinds)
        first = self.names[0][0]
        body = self.statement(1) if self.chance(0.5) else ""
        value = self.expression(self.result, 2)
        if self.effects and kinds.islower() and self.chance(0.4):
            again = self.apply(name, [f"{first} - 1", *(self.expression(k, 1) for k in kinds[1:])])
            value = f"{first} <= 0 ? {value} : {again} + {self.expression(self.result, 0)}"
        self.functions.append((name, kinds, self.result))
        result, self.result = type_name(self.result), None
        return f"fn {name}({params}) -> {result} {{ {body} return {value}; }}"

    def out(self, name, value):
        return f"out {name} = {value};"


class ArrayWriter(InfixWriter):
    """Arrays of hundreds of elements, filled and copied in nested blocks and functions.

    They all have one length, so that LLVM drops the bounds checks, turns loops into memset and
    memcpy, and reasons about which memory is which.
    """

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.length = self.rng.randint(100, 400)
        self.element = self.kind()
        self.procedures = []

    def arrays(self):
        return [name for name, kind in self.names if kind == self.element.upper()]

    def each_index(self, body):
        """`body` gives the loop's statement for the name of its counter."""
        counter = self.declare("i")
        end = self.length if self.chance(0.9) else f"len({self.rng.choice(self.arrays())})"
        text = f"for {counter} in 0..{end} {{ {body(counter)} }}"
        self.names.pop()
        return text

    def fill(self, target):
        value = self.expression(self.element, 0)
        return self.each_index(lambda i: f"{target}[{i}] = {value}{f' - {i}' * self.chance(0.8)};")

    def copy(self, target, source):
        def statement(i):
            position = i if self.chance(0.75) else f"{self.length - 1} - {i}"
            return f"{target}[{i}] {'=' if self.chance(0.9) else '+='} {source}[{position}];"
        return self.each_index(statement)

    def nest(self):
        """Two loops with indices that are linear in their counters, and now and then out of bounds
        at one corner, or within bounds only because a product has wrapped."""
        arrays, rows, columns = self.arrays(), self.rng.randint(0, 9), self.rng.randint(0, 9)
        i, j, wide = self.declare("i"), self.declare("i"), self.fresh()
        del self.names[-2:]

        def element():
            terms = [f"{i} * {columns}", j, f"{i} * {j}", f"-{j}", f"-2 * {i}", f"{j} * {j}"]
            chosen = self.rng.sample(terms, self.rng.randint(1, 2))
            chosen += [self.rng.choice([f"{j} * {wide}", f"({i} * {wide} - {wide} * {i})", "n"])
                       ] * self.chance(0.12)
            offset = self.rng.choice([0, 18, 18, 18, self.length - 60])
            return f"{self.rng.choice(arrays)}[{' + '.join(chosen)} + {offset}]"

        first = self.rng.choice(["0", "0", "1", "-1", i, "min(n, 3)"])
        before = f"{self.rng.choice(arrays)}[{i}] += {i};" * self.chance(0.3)
        leave = f"if {i} + {j} > 11 {{ break; }}" * self.chance(0.15)
        return (f"let {wide} = 1 << {self.rng.choice([0, 30, 31, 61, 62])}; "
                f"for {i} in 0..{rows} {{ {before} for {j} in {first}..{columns} "
                f"{{ {leave} {element()} += {element()}; }} }}")

    def new_array(self):
        """It is usually filled at once, or made a copy of another."""
        sources = self.arrays()
        number = random_number(self.rng, self.element, tame=True) * self.chance(0.4)
        start = self.constant(number, self.element)
        name = self.declare(self.element.upper(), True)
        text = f"let {name} = array({self.length}, {start}); "
        if sources and self.chance(0.6):
            return text + self.copy(name, self.rng.choice(sources))
        return text + (self.fill(name) if self.chance(0.7) else "")

    def scope(self, depth):
        """A block whose own arrays end with it, and which leaves a copy of one behind."""
        outer, keepers = len(self.names), self.arrays()
        lines = [self.new_array() for _ in range(self.rng.randint(1, 3))]
        lines += [self.array_statement(depth) for _ in range(self.rng.randint(0, 1))]
        source = self.rng.choice(self.arrays()[len(keepers):])
        lines.append(self.copy(self.rng.choice(keepers), source))
        del self.names[outer:]
        return " ".join(lines)

    def array_statement(self, depth):
        roll, arrays = self.rng.random(), self.arrays()
        if depth > 0 and roll < 0.45:
            head = self.rng.choice(["", "if true", f"if {self.condition()}",
                                    f"for {self.fresh()} in 0..2"])
            return f"{head} {{ {self.scope(depth - 1)} }}"
        if self.procedures and roll < 0.65:
            return self.apply(self.rng.choice(self.procedures), self.rng.choices(arrays, k=2)) + ";"
        if self.chance(0.4):
            return self.nest()
        if roll < 0.75:
            return self.new_array()
        if roll < 0.85:
            return self.copy(*self.rng.choices(arrays, k=2))
        return self.statement(1)

    def procedure(self, name):
        self.names = []
        params = ", ".join(f"{self.declare(self.element.upper(), True)}: "
                           f"{type_name(self.element)}[]" for _ in range(2))
        body = self.nest() if self.chance(0.4) else self.scope(self.rng.randint(0, 1))
        text = f"fn {name}({params}) {{ let n = {self.rng.randint(-1, 3)}; {body} }}"
        self.procedures.append(name)
        return text

    def program(self):
        lines = [self.procedure(f"f{self.seed}_0")] if self.chance(0.3) else []
        self.names = list(self.params)
        lines.append(self.new_array())
        lines += [self.array_statement(1 + self.chance(0.2)) for _ in range(self.rng.randint(1, 2))]
        lines.append(self.new_array())
        lines.append(f"{self.arrays()[-1]}[mod(n, {self.length})]")
        return "\n".join([self.header(), *lines]), self.element


class PostfixWriter(Writer):
    def header(self):
        typed = (name + f":{type_name(kind)}" * (kind != "f") for name, kind in self.params)
        return f"{{ {' '.join(typed)} }}"

    def complex_literal(self, number):
        return f"{number.real!r}{number.imag:+}j"

    def literal(self, number):
        return repr(number)

    def apply(self, word, operands):
        if word == "~":
            return f"{operands[0]} int ~"
        if len(operands) == 2 and self.chance(0.1):
            return f"{operands[1]} {operands[0]} swap {word}"
        return " ".join([*operands, word])

    def special(self, kind, depth):
        a, b = (self.expression(kind, depth) for _ in range(2))
        maybe_int = self.expression(self.rng.choice([kind, "i"]), 0)
        step = f"{self.expression(kind, 0)} {self.rng.choice('+-*')}"
        count = self.rng.randint(0, 4)
        return self.rng.choice([
            f"{self.condition()} if {self.weaker(kind, 0, b)} else {b} then",
            f"{a} {self.condition()} if {step} then",
            f"{a} {b} {self.condition()} if swap else over + then -",
            f"{maybe_int} {count} begin swap {step} swap 1 - dup 0 <= until drop",
            f"{maybe_int} {b} 0 begin dup {count} {self.expression('i', 0)} min < while "
            "1 + rot rot tuck + rot repeat drop nip",
            f"{a} dup {'*' if kind == 'i' else f'{self.rng.randint(-8, 8)} ^ +'}",
        ])

    def statement(self, depth):
        roll = self.rng.random()
        if depth > 0 and roll < 0.2:
            counter = self.declare("i")
            return (f"0 to {counter} begin {counter} {self.rng.randint(0, 4)} < {self.condition()} "
                    f"and while {counter} 1 + to {counter} {self.block(depth - 1)} repeat")
        if depth > 0 and roll < 0.4:
            otherwise = f"else {self.block(depth - 1)} " if self.chance(0.5) else ""
            return f"{self.condition()} if {self.block(depth - 1)} {otherwise}then"
        if roll < 0.7 and (target := self.pick(self.kinds, only_mutable=True)):
            return f"{self.stored(target[1], 2)} to {target[0]}"
        kind = self.kind()
        value = self.expression(kind, 2)
        if self.effects and self.chance(0.25):
            return f"{value} ."
        return f"{value} to {self.declare(kind, True)}"

    def function(self, name):
        self.names, result = [], self.kind()
        if self.chance(0.3):
            text = f": {name} dup {self.expression(result, 1)} + * ;"
            self.functions.append((name, result, result))
            return text
        kinds = "i" + self.kind() * self.rng.randint(0, 1)
        params = " ".join(f"{self.declare(k, self.chance(0.3))}:{type_name(k)}" for k in kinds)
        first = self.names[0][0]
        body = self.statement(1) if self.chance(0.5) else ""
        value = self.expression(result, 2)
        if self.effects and self.chance(0.4):
            others = " ".join(self.expression(k, 1) for k in kinds[1:])
            value = f"{first} 0 <= if {value} else {first} 1 - {others} {name} 1 + then"
        self.functions.append((name, kinds, result))
        return f": {name} {{ {params} -- {type_name(result)} }} {body} {value} ;"

    def out(self, name, value):
        return f"{value} out {name}"


def generate(seed, effects=True, rows=3, tame=False):
    """Without `effects` a program can run in lanes. If `tame`, it has no edge literals."""
    rng = random.Random(seed)
    roll = rng.random()
    has_large_arrays = effects and roll > 0.9
    kind = ArrayWriter if has_large_arrays else PostfixWriter if roll < 0.35 else InfixWriter
    writer = kind(seed, rng, effects, tame)
    text, results = writer.program()
    options = {"wrap": rng.random() < 0.4, "check_finite": rng.random() < 0.1,
               "call_depth": 12, "array_bytes": 30_000 if has_large_arrays else 700,
               "steps": rng.randint(1, 20) if effects and rng.random() < 0.1 else 0}
    params = "".join(kind for _, kind in writer.params)
    if rng.random() < 0.06:
        options["precision"] = 32
        params, results = params.translate(TO_SINGLE), results.translate(TO_SINGLE)
    if "precision" in options or "float32" in text or "complex64" in text:
        # A literal that meets a float32 must fit one.
        text = text.replace(repr(sys.float_info.max), "3.4028235e+38")
    arguments = [[random_number(rng, kind) for kind in params] for _ in range(rows)]
    return Program(seed, text, params, results, options, arguments, writer.calls_library)
