#!/usr/bin/env bash
# every-float.sh BUILD STEP [FUNCTION...]: holds the float32 functions of one argument to their bound
# on every STEP-th float32. With a step of 1 it takes about half an hour. Works in the current folder.
set -euo pipefail
here=$(dirname "${BASH_SOURCE[0]}") build=$1 step=$2
shift 2
(($#)) || set -- exp log sin cos tan cbrt exp2 expm1 log2 log10 log1p asin acos atan sinh cosh tanh \
  asinh acosh atanh erf
cc -O2 -I"$here/../../include" "$here/Inputs/every-float.c" -L"$build/lib" \
  -Wl,-rpath,"$build/lib" -lrpn -o every-float
./every-float "$step" "$@"
