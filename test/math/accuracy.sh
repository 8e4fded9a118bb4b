#!/usr/bin/env bash
# accuracy.sh BUILD ROWS float|float32: holds the functions of array kernels to their bounds, for
# every x86 width that this machine runs, and for NEON if RPN_TEST_EMULATED is set. Works in the
# current folder.
set -euo pipefail
here=$(dirname "${BASH_SOURCE[0]}") build=$1 rows=$2 type=$3
[[ $type == float32 ]] && precision=-DSINGLE || precision=-USINGLE
cc -O2 $precision "$here/Inputs/judge.c" -lmpfr -lm -o judge
./judge "$rows" >arguments
cc -E -P -DKERNEL="$type" "$here/Inputs/functions.h" >kernel.infix
compile() { "$build/bin/rpn-llc" kernel.infix --name kernel --array "$@"; }
compile -o kernel.h
cc -DJIT $precision -I"$here/../../include" "$here/Inputs/run.c" -L"$build/lib" \
  -Wl,-rpath,"$build/lib" -lrpn -o jit

results=()
for cpu in $("$here/../tools/x86-cpus"); do
  RPN_JIT_CPU=$cpu ./jit "$(<kernel.infix)" <arguments >"jit-$cpu"
  compile --cpu="$cpu" -o kernel.o
  cc $precision -I. "$here/Inputs/run.c" kernel.o -lm && ./a.out <arguments >"object-$cpu"
  results+=("jit-$cpu" "object-$cpu")
done
if [[ ${RPN_TEST_EMULATED:-} ]]; then
  compile --target=aarch64 -o kernel.o
  aarch64-linux-gnu-gcc -static $precision -I. "$here/Inputs/run.c" kernel.o -lm
  qemu-aarch64 a.out <arguments >object-neon
  results+=(object-neon)
fi
./judge "$rows" "${results[@]}"
