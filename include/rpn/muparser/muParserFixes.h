// The macros that keep these declarations apart from the real muparser's, which may be in the same
// process.
//
// Hosts declare `class Parser;` and its kin themselves, so those classes must keep their plain
// names. Instead, each of their members carries an ABI tag, which becomes a part of its symbol.
// That includes inline and implicit members, since the loader would otherwise pick one copy for
// both libraries. Other classes are tagged as a whole, and C functions get a prefix. The tag also
// tells narrow from wide characters, so one library holds both.
//
// The real headers are system headers, so a host's warning flags do not apply to them. Each of ours
// marks itself as a system header too, unless the drop-in itself is being built.
#pragma once
#ifndef RPN_MU_OWN_BUILD
#pragma GCC system_header
#endif

#ifdef _UNICODE
#define RPN_MU_SYMBOL "rpn_wide"
#else
#define RPN_MU_SYMBOL "rpn"
#endif
#define RPN_MU_TAG __attribute__((abi_tag(RPN_MU_SYMBOL)))

// The remaining macros are muparser's own, which hosts use on their subclasses.
#define MUPARSER_HELPER_DLL_EXPORT __attribute__((visibility("default")))
#define MUPARSER_HELPER_DLL_IMPORT MUPARSER_HELPER_DLL_EXPORT
#define MUPARSER_HELPER_DLL_LOCAL __attribute__((visibility("hidden")))
#define MUPARSER_LOCAL MUPARSER_HELPER_DLL_LOCAL
#define API_EXPORT_CXX MUPARSER_HELPER_DLL_EXPORT
#define API_EXPORT(Result) Result
