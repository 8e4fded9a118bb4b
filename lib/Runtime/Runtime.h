// The C runtime as C++ sees it.
//
// The .c files of this folder are written once and used three ways: Native.c builds some of them
// into librpn, Bitcode.c builds all of them for object files, and the C back end copies their text.
// That is why they include nothing themselves.
#pragma once

#include <csetjmp>
#include <cstddef>
#include <cstdint>

extern "C" {
#include "Runtime/Context.h"

[[noreturn]] void rpn_fail(rpn_context *context, const void *site, std::int64_t a, std::int64_t b);
void *rpn_new_array(rpn_context *context, std::int64_t length, std::uint64_t size,
                    const void *fill);
void *rpn_new_frame(rpn_context *context, std::uint64_t bytes, const void *site);
rpn_span *rpn_keep(rpn_context *context, void *elements);
void rpn_release(rpn_context *context, void *elements);
int rpn_has_traps();
int rpn_guard(rpn_context *context, rpn_entry *entry, const rpn_cell *arguments, rpn_cell *results);
int rpn_call_with_room(std::size_t bytes, void (*task)(void *, std::uintptr_t), void *argument);

void rpn_each_lane(double (*function)(double), std::uint64_t lanes, double *results,
                   const double *a);
void rpn_each_lane2(double (*function)(double, double), std::uint64_t lanes, double *results,
                    const double *a, const double *b);
void rpn_each_lane_long(long double (*function)(long double), std::uint64_t lanes, double *results,
                        const double *a);
int rpn_rounds_to_nearest();
}
