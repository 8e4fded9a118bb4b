// librpn is linked with --wrap=__cxa_atexit, so its static objects are never destroyed. LLVM makes
// some on first use, and a host's own static destructors, which run later, may still compile.

// NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" int __wrap___cxa_atexit(void (*)(void *), void *, void *) { return 0; }
