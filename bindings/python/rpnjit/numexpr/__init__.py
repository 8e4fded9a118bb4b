"""numexpr's interface, values, dtypes and exceptions, on RPN's kernels.

    import rpnjit.numexpr as ne

Imports in this package are absolute, since its public modules are also loaded as numexpr's own.
"""

import rpnjit
from rpnjit.numexpr import expressions, necompiler, utils
from rpnjit.numexpr._evaluate import evaluate, re_evaluate, validate
from rpnjit.numexpr._expression import NumExpr, disassemble
from rpnjit.numexpr._pandas import use_in_pandas
from rpnjit.numexpr._threads import (MAX_THREADS, detect_number_of_cores, detect_number_of_threads,
                                     get_num_threads, get_vml_version)
from rpnjit.numexpr._threads import init_num_threads as _init_num_threads
from rpnjit.numexpr._threads import set_num_threads, set_vml_accuracy_mode, set_vml_num_threads
from rpnjit.numexpr._trees import E

__all__ = ["E", "MAX_THREADS", "NumExpr", "_init_num_threads", "detect_number_of_cores",
           "detect_number_of_threads", "disassemble", "evaluate", "expressions", "get_num_threads",
           "get_vml_version", "ncores", "necompiler", "nthreads", "print_versions",
           "re_evaluate", "set_num_threads", "set_vml_accuracy_mode", "set_vml_num_threads",
           "use_in_pandas", "use_vml", "utils", "validate"]
# The release of numexpr that this module imitates. pandas checks it.
__version__ = "2.14.2"
use_vml = False
ncores = detect_number_of_cores()
nthreads = get_num_threads()


def print_versions() -> None:
    print(f"rpnjit {rpnjit.__version__} as numexpr {__version__}, on {get_num_threads()} of "
          f"{ncores} cores")
