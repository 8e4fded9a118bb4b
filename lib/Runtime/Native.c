// The part of the C runtime that librpn itself runs, for the interpreter and the JIT.
#include "Platform/Linux/StackHeaders.h"

#include <fenv.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>

#define RPN_RUNTIME
// clang-format off
#include "Runtime/Context.h"
#include "Platform/Stack.c"
#include "Runtime/Core.c"
#include "Runtime/Lanes.c"
// clang-format on
