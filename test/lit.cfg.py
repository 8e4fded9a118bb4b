import os

import lit.formats

config.name = "RPN"
config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = [".test", ".infix", ".rpn", ".irpn"]
config.excludes = ["Inputs"]
config.test_source_root = os.path.dirname(__file__)
config.test_exec_root = os.path.join(config.build_dir, "test")

config.environment["PATH"] = os.pathsep.join(
    [os.path.join(config.build_dir, "bin"), config.llvm_tools, os.environ["PATH"]])
config.environment["PYTHONDONTWRITEBYTECODE"] = "1"

# With this variable set, AArch64 code is also linked and run, under QEMU.
if os.environ.get("RPN_TEST_EMULATED"):
    config.environment["RPN_TEST_EMULATED"] = "1"
    config.available_features.add("emulator")

tools = os.path.join(config.test_source_root, "tools")
expect = f"FileCheck {tools}/text.checks --strict-whitespace --check-prefix"
config.substitutions += [
    # These three check standard input for one literal text: as a whole line, as a part of one, and
    # for its absence.
    ("%prints ", f"{expect}=PRINTS --match-full-lines -DTEXT="),
    ("%mentions ", f"{expect}=MENTIONS -DTEXT="),
    ("%lacks ", f"{expect}=LACKS -DTEXT="),
    ("%everywhere", f"{config.python} {tools}/everywhere.py"),
    ("%exits", f"{tools}/exits"),
    ("%lines", "FileCheck --match-full-lines"),
    ("%python", config.python),
    ("%tools", tools),
    ("%root", os.path.dirname(config.test_source_root)),
    ("%build", config.build_dir),
    ("%llvm", config.llvm_version),
]
