"""A workload that is one loop over columns, as one would write it in C or for Numba."""

import ast
import ctypes
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np

from .harness import output_of
from .workloads import Workload

Action = Callable[[], Any]
C_TYPES = {"float64": "double", "float32": "float", "complex128": "double _Complex",
           "bool": "_Bool"}
OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Mod: "%", ast.Gt: ">",
             ast.Lt: "<", ast.BitAnd: "&", ast.BitOr: "|"}
# The start of each reduction, and its step in C and in Python.
FOLDS = {"sum": (0, "total += {}", "total += {}"), "prod": (1, "total *= {}", "total *= {}"),
         "max": (0, "total = fmax(total, {})", "total = max(total, {})")}


def is_one_loop(workload: Workload) -> bool:
    return all(np.ndim(value) <= 1 for value in workload.inputs.values())


def split(formula: str) -> tuple[str, ast.expr]:
    """The reduction, if there is one, and what is computed for each row."""
    root = ast.parse(formula, mode="eval").body
    if isinstance(root, ast.Call) and (name := ast.unparse(root.func)) in FOLDS:
        return name, root.args[0]
    return "", root


def c_type(dtype: Any) -> str:
    return C_TYPES.get(dtype.name, f"{dtype.name}_t")


def c_expression(node: ast.expr, literal_suffix: str) -> str:
    def of(child: ast.expr) -> str:
        return c_expression(child, literal_suffix)

    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow):
        return f"pow({of(node.left)}, {of(node.right)})"
    if isinstance(node, ast.BinOp):
        as_float = f"1.0{literal_suffix} * " if isinstance(node.op, ast.Div) else ""
        return f"({as_float}{of(node.left)} {OPERATORS[type(node.op)]} {of(node.right)})"
    if isinstance(node, ast.Compare):
        return f"({of(node.left)} {OPERATORS[type(node.ops[0])]} {of(node.comparators[0])})"
    if isinstance(node, ast.UnaryOp):
        return f"(-{of(node.operand)})"
    if isinstance(node, ast.Call):
        name = ast.unparse(node.func).replace("arc", "a").replace("abs", "fabs")
        arguments = list(map(of, node.args))
        return ("({} ? {} : {})".format(*arguments) if name == "where"
                else f"{name}({', '.join(arguments)})")
    text = ast.unparse(node)
    return text + literal_suffix if "." in text else text


def in_c(workload: Workload, expected: Any, stem: Path) -> Action:
    """By gcc -O3 -ffast-math, which takes its vector functions from libmvec."""
    reduction, body = split(workload.formula)
    result = c_type(expected.dtype)
    params, loads, arguments = [], "", []
    for name, value in workload.inputs.items():
        if np.ndim(value) == 0:
            is_float = isinstance(value, float)
            params.append(f"{'double' if is_float else 'int'} {name}")
            arguments.append(ctypes.c_double(value) if is_float else value)
        else:
            params.append(f"const {c_type(value.dtype)} *restrict all_{name}")
            loads += (f"{c_type(value.dtype)} {name} = "
                      f"all_{name}[i * {value.strides[0] // value.itemsize}];")
            arguments.append(ctypes.c_void_p(value.ctypes.data))
    row = c_expression(body, "f" * (expected.dtype == np.float32))
    start, step, _ = FOLDS.get(reduction, (0, "out[i] = {}", ""))
    stem.with_suffix(".c").write_text(
        "#include <stdint.h>\n#include <tgmath.h>\n"
        f"void run(long rows, {result} *restrict out, {', '.join(params)}) {{"
        f"{result} total = {start};"
        f"for (long i = 0; i < rows; ++i) {{ {loads} {step.format(row)}; }}"
        f"{'*out = total;' if reduction else ''} }}")
    output_of(["gcc", "-O3", "-march=native", "-ffast-math", "-fPIC", "-c", stem.with_suffix(".c"),
               "-o", stem.with_suffix(".o")])
    # Linking with -ffast-math would make the whole process flush subnormal numbers.
    library = stem.with_suffix(".so")
    output_of(["gcc", "-shared", stem.with_suffix(".o"), "-lmvec", "-lm", "-o", library])
    run = ctypes.CDLL(str(library)).run
    rows = ctypes.c_long(max(map(np.size, workload.inputs.values())))
    shape, dtype = expected.shape, expected.dtype

    def call() -> Any:
        out: Any = np.empty(shape, dtype)
        run(rows, ctypes.byref(ctypes.c_char.from_buffer(out)), *arguments)
        return out
    return call


def in_numba(workload: Workload, expected: Any) -> Action:
    reduction, body = split(workload.formula)
    names = list(workload.inputs)
    columns = [name for name in names if np.ndim(workload.inputs[name])]
    start, _, step = FOLDS.get(reduction, (0, "", "out[i] = {}"))
    scope = {**vars(np), "max": max, "where": numba.njit(lambda c, a, b: a if c else b)}
    exec(f"def loop(out, {', '.join(f'all_{n}' if n in columns else n for n in names)}):\n"
         f" total = {start}\n for i in range(len(all_{columns[0]})):\n"
         f"  {'; '.join(f'{name} = all_{name}[i]' for name in columns)}\n"
         f"  {step.format(ast.unparse(body))}\n return {'total' if reduction else 'out'}", scope)
    loop = numba.njit(scope["loop"], error_model="numpy")
    values, shape, dtype = list(workload.inputs.values()), expected.shape, expected.dtype
    return lambda: loop(np.empty(shape, dtype), *values)
