// Both libraries are linked with --wrap=__cxa_atexit, so their static objects are never destroyed.
// LLVM makes some on first use. A host's own static destructors, which run later, may still
// compile, and the background thread may be compiling while the process exits.

// NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" int __wrap___cxa_atexit(void (*)(void *), void *, void *) { return 0; }
