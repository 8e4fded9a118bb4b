// The whole C runtime, compiled to LLVM bitcode for each target and linked into object files.
// It declares the little of the C library that it uses, so that the build needs no target headers.
#include <float.h>
#include <stddef.h>
#include <stdint.h>

// Larger than in any C library for x86-64 or AArch64.
typedef __int128 jmp_buf[32];
typedef struct {
  int64_t opaque[16];
} pthread_attr_t, fenv_t;

#define setjmp _setjmp
__attribute__((returns_twice)) int _setjmp(jmp_buf);
_Noreturn void longjmp(jmp_buf, int);
_Noreturn void exit(int);
void *malloc(size_t);
void *calloc(size_t, size_t);
void free(void *);
double strtod(const char *, char **);
float strtof(const char *, char **);
unsigned long long strtoull(const char *, char **, int);
int printf(const char *, ...);
int dprintf(int, const char *, ...);
int snprintf(char *, size_t, const char *, ...);
int fflush(void *);
void *memcpy(void *, const void *, size_t);
void *memmove(void *, const void *, size_t);
size_t strlen(const char *);
size_t strspn(const char *, const char *);
size_t strcspn(const char *, const char *);
char *strchr(const char *, int);
char *strrchr(const char *, int);
int strcmp(const char *, const char *);
int strncmp(const char *, const char *, size_t);
uintptr_t pthread_self(void);
int pthread_getattr_np(uintptr_t, pthread_attr_t *);
int pthread_attr_getstack(const pthread_attr_t *, void **, size_t *);
int pthread_attr_destroy(pthread_attr_t *);
enum { FE_TONEAREST = 0 };
int fegetenv(fenv_t *);
int fesetenv(const fenv_t *);
int feholdexcept(fenv_t *);
int fesetround(int);
int feupdateenv(const fenv_t *);

// The values on Linux, which are the same for both targets.
enum { PROT_NONE = 0, PROT_READ = 1, PROT_WRITE = 2 };
enum { MAP_PRIVATE = 2, MAP_ANONYMOUS = 0x20, MAP_NORESERVE = 0x4000, MAP_STACK = 0x20000 };
#define MAP_FAILED ((void *)-1)
void *mmap(void *, size_t, int, int, int, int64_t);
int munmap(void *, size_t);
int mprotect(void *, size_t, int);

#define RPN_RUNTIME
// clang-format off
#include "Runtime/Context.h"
#include "Platform/Stack.c"
#include "Runtime/Core.c"
#include "Runtime/Call.c"
#include "Runtime/Print.c"
#include "Runtime/Read.c"
#include "Runtime/Main.c"
#include "Runtime/Lanes.c"
#include "Runtime/Map.c"
#include "IR/Special.c"
// clang-format on
