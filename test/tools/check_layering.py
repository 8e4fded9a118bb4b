"""Fails if a component includes one that it does not use, if LLVM is included outside CodeGen and
JIT, if the operating system is called outside lib/Platform, or if Python's modules import each
other in a cycle."""

import graphlib
import re
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
SYSTEM_HEADER = re.compile(r"^#include <((?:sys|linux)/\w+|dirent|dlfcn|fcntl|link|poll|pthread|"
                           r"sched|signal|spawn|termios|unistd|windows)\.h>", re.M)
# The standard library's headers declare these too, so they compile without an include.
SYSTEM_CALL = re.compile(r"(?<![\w.>])(pthread_\w+|sched_\w+|sigaction|sigprocmask|mkdtemp|"
                         r"mko?stemp|fileno|fdopen|isatty|getpid|sysconf|syscall|usleep)\(")
# These name the functions of the target's C library, for objects and for C output.
NOT_FOR_THIS_SYSTEM = {"lib/Runtime/Bitcode.c", "lib/Emit/CFile.cpp"}


def read_components():
    """The components that each may include, by lib/CMakeLists.txt."""
    allowed = {}
    for name, uses in re.findall(r"^ *rpn_add_component\((\w+)(?: USES ([\w ]+))?",
                                 (ROOT / "lib/CMakeLists.txt").read_text(), re.M):
        allowed[name] = {name}.union(*(allowed[used] for used in uses.split()))
    return allowed


def find_faults(name, text, allowed):
    top, second = name.split("/")[:2]
    component = second if top == "lib" else None
    if component != "Platform" and name not in NOT_FOR_THIS_SYSTEM:
        for use in SYSTEM_HEADER.findall(text) + SYSTEM_CALL.findall(text):
            yield f"{name} uses {use}, which belongs in lib/Platform"
    # Like the unit tests, the fuzzers and the drop-in for muparser use components directly.
    if second in ("rpn-fuzz", "muparser"):
        return
    usable = allowed.get(component) or ({"Platform"} if top == "tools" else set())
    for folder in re.findall(r'^#include [<"](\w+)/', text, re.M):
        if (folder in allowed and folder not in usable
                or folder == "llvm" and component not in ("CodeGen", "JIT")):
            yield f"{name} includes {folder}"


def find_python_faults():
    """Each part of the package may import only the parts before it."""
    order = ["_core", "_errors", "_settings", "_data", "_translate", "_program", "_evaluate",
             "_lambdify", "_pickled_names", "__init__", "numexpr"]
    package, imports = ROOT / "bindings/python/rpnjit", {}
    for path in package.rglob("*.py"):
        parts = path.relative_to(package).with_suffix("").parts
        name = ".".join(parts)
        imports[name] = set()
        for module, names in re.findall(r"^ *from rpnjit\.?(\S*) import ([^#\n]*)",
                                        path.read_text(), re.M):
            imports[name] |= {module, *(f"{module}.{each}".strip(".")
                                        for each in re.findall(r"\w+", names))} - {""}
        for used in imports[name]:
            if order.index(used.split(".")[0]) > order.index(parts[0]):
                yield f"rpnjit.{name} imports rpnjit.{used}"
    try:
        graphlib.TopologicalSorter(imports).prepare()
    except graphlib.CycleError as error:
        yield f"these modules of rpnjit import each other: {error.args[1]}"


def main():
    allowed = read_components()
    faults = [fault for top in ("bindings", "include", "lib", "tools")
              for path in (ROOT / top).rglob("*") if path.suffix in (".c", ".cpp", ".h")
              for fault in find_faults(str(path.relative_to(ROOT)), path.read_text(), allowed)]
    faults += find_python_faults()
    print(*faults, sep="\n")
    return 1 if faults or not allowed else 0


if __name__ == "__main__":
    sys.exit(main())
