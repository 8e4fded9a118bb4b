// The headers that Platform/Stack.c needs when it is compiled into librpn. It cannot include them
// itself, because it also becomes bitcode and a part of C output. This must be the first include.
#pragma once

#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)
#include <pthread.h>
#include <sys/mman.h>
