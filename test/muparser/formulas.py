"""Seeded formulas in muparser's language."""

import random

UNARY = ("sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh log log2 log10 ln exp sqrt "
         "sign rint abs").split()
LISTS = ["sum", "avg", "min", "max"]
BINARY = ["+", "-", "*", "/"] * 3 + ["^", "<", ">", "<=", ">=", "==", "!="]
NUMBERS = ["0", "1", "2", "3", "0.5", ".25", "7.", "1e2", "2.5E-1", "010", "_e"]
# What Inputs/host.cpp and host.c define, with the count of numbers; None for any.
HOST_FUNCTIONS = {"twice": 1, "mix": 3, "tick": 0, "total": None, "scaled": 1, "row": 1, "check": 1,
                  "peek": 0, "poke": 1, "tickList": None, "length": 0, "letter": 1}
STRING_FUNCTIONS = ["length", "letter"]
STRINGS = ['"B"', '""', '"x, (y"', r'"say \"x\""', "word"]
ODD_TOKENS = ["(", ")", ",", "?", ":", "=", "+", "-", "*", "&&", "x", "2", "sin", "sin(", "w", "1e",
              ".", "@", " ", "()", "1e999", "!", "{k}", "&", "max(", "_e", '"B"', '"', "word"]


class Writer:
    def __init__(self, seed, has_host):
        self.rng = random.Random(seed)
        self.has_host = has_host

    def atom(self):
        extra = ["k", "0x1F", "alias"] if self.has_host else []
        return self.rng.choice(self.rng.choice([["x", "y", "z"], NUMBERS + extra]))

    def call(self, depth):
        functions = {**dict.fromkeys(UNARY, 1), "atan2": 2, **dict.fromkeys(LISTS)}
        if self.has_host and self.rng.random() < 0.4:
            functions = HOST_FUNCTIONS
        name, count = self.rng.choice(list(functions.items()))
        tokens = [name + "("] + ([self.rng.choice(STRINGS)] if name in STRING_FUNCTIONS else [])
        for _ in range(self.rng.randint(1, 4) if count is None else count):
            tokens += [","] * (len(tokens) > 1) + self.expression(depth)
        return [*tokens, ")"]

    def operand(self, depth):
        roll = self.rng.random()
        tokens = (self.call(depth - 1) if depth > 0 and roll < 0.25
                  else ["(", *self.item(depth - 1), ")"] if depth > 0 and roll < 0.45
                  else [self.atom()])
        if self.has_host and self.rng.random() < 0.08:
            tokens.append(self.rng.choice(["{k}", "!"]))
        if self.rng.random() < 0.15:
            tokens.insert(0, self.rng.choice("--+~" if self.has_host else "--+"))
        return tokens

    def logic(self):
        return [self.rng.choice([" && ", " || "])]

    def expression(self, depth):
        tokens = self.operand(depth)
        for _ in range(self.rng.choice([0, 0, 1, 1, 2, 3])):
            extra = [" & ", " mod ", "**"] if self.has_host else []
            tokens += [self.rng.choice(BINARY + extra), *self.operand(depth)]
        if self.rng.random() < 0.1:
            tokens += [*self.logic(), *self.operand(depth)]
        if depth > 0 and self.rng.random() < 0.15:
            tokens += ["?", *self.item(depth - 1), ":", *self.item(depth - 1)]
        return tokens

    def item(self, depth):
        target = [self.rng.choice("xyz"), "="] if self.rng.random() < 0.1 else []
        return target + self.expression(depth)

    def formula(self, is_valid=True):
        tokens = self.item(2)
        while self.rng.random() < 0.15:
            tokens += [",", *self.item(1)]
        if not is_valid:
            at = self.rng.randint(0, len(tokens))
            tokens[at:at + self.rng.randint(0, 1)] = self.rng.choices(
                ODD_TOKENS, k=self.rng.choice([0, 1, 1]))
        return "".join(token + " " * (self.rng.random() < 0.2) for token in tokens)


class CWriter(Writer):
    """For the C interface, which cannot keep muparser from folding `0.5 && 1` to 0."""

    def logic(self):
        return [*super().logic(), "z", "*"]


class IntWriter(Writer):
    """For ParserInt. A divisor is a literal, because muparser dies of a division by zero."""

    OPERATORS = "+ - * + - * & | && || < > <= >= == != << >> ^".split()
    FUNCTIONS = [("abs", 1), ("sign", 1), ("if", 3), ("sum", 2), ("min", 3), ("max", 1)]

    def atom(self):
        return self.rng.choice(["x", "y", "z", "0", "1", "2", "7", "010", "0x1F", "#101", "65537"])

    def operand(self, depth):
        roll = self.rng.random()
        tokens = [self.atom()]
        if depth > 0 and roll < 0.25:
            name, count = self.rng.choice(self.FUNCTIONS)
            arguments = ["".join(self.item(depth - 1)) for _ in range(count)]
            tokens = [name + "(", ",".join(arguments), ")"]
        elif depth > 0 and roll < 0.5:
            tokens = ["((", *self.item(depth - 1), self.rng.choice([")", ")/3", ")%5"]), ")"]
        return [self.rng.choice("-!")] * (self.rng.random() < 0.15) + tokens

    def item(self, depth):
        tokens = self.operand(depth)
        for _ in range(self.rng.randint(0, 3)):
            tokens += [" " + self.rng.choice(self.OPERATORS) + " ", *self.operand(depth)]
        return tokens
