// The part of the C runtime that librpn itself runs, for the interpreter and the JIT.
#define _GNU_SOURCE
#include <fenv.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

#define RPN_RUNTIME
// clang-format off
#include "Runtime/Context.h"
#include "Platform/Stack.c"
#include "Runtime/Core.c"
#include "Runtime/Lanes.c"
// clang-format on
