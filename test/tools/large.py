"""large.py KIND SIZE: prints a generated program. Each takes a parameter x."""

import sys

KINDS = {
    "parentheses": lambda n: "(" * n + "x" + " + 1)" * n,
    "signs": lambda n: "-" * n + "x",
    "stack": lambda n: "x " * n + "+ " * (n - 1),
    "live": lambda n: "".join(f"x {i} + " for i in range(n)) + "+ " * (n - 1),
    "blocks": lambda n: "{ let x = x + 1; " * n + "print(x); " + "}" * n,
    "ifs": lambda n: "if x { " * n + "print(x); " + "}" * n,
    "loops": lambda n: "var s = x; " + "while s < 2 { " * n + "s += 1; " + "}" * n + " s",
    "choices": lambda n: "".join(f"x == {n - i} ? {i} : " for i in range(n)) + "-1",
    "results": lambda n: "".join(f"out r{i} = x + {i};\n" for i in range(n)),
    "frames": lambda n: f"fn last({', '.join(f'a{i}' for i in range(n))}) = a0 + a{n - 1};\n"
    + "fn down(k) { if k == 0 { return 0; } let one = 1 + k * 0; var s = down(k - 1);\n"
    + f"s = last(s{', one' * (n - 1)});\n" * 100 + "return s; } down(x)",
    "doubling": lambda n: ": w0 1 + ; " + "".join(f": w{i + 1} w{i} w{i} ; " for i in range(n))
    + f"x w{n}",
}

print(KINDS[sys.argv[1]](int(sys.argv[2])))
