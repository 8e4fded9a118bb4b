// Both libraries are linked with --wrap=__cxa_atexit, so their static objects are never destroyed.
// LLVM constructs some on first use, so they would be destroyed before the host's own statics,
// whose destructors may still compile. The background thread may also be compiling while the
// process exits.

// NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" int __wrap___cxa_atexit(void (*)(void *), void *, void *) { return 0; }
