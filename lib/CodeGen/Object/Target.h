// LLVM's target machines, which are slow to set up and so are kept for reuse.
#pragma once

#include "Driver/CodeRequest.h"

#include <llvm/Target/TargetMachine.h>
#include <memory>

namespace rpn {

/// Exclusive use of a pooled target machine, since a machine serves only one thread at a time.
class TargetLease {
public:
  /// Throws Error for an unknown target or CPU.
  explicit TargetLease(const CodeRequest &request);
  TargetLease(const TargetLease &) = delete;
  TargetLease &operator=(const TargetLease &) = delete;
  ~TargetLease();

  llvm::TargetMachine &operator*() const;
  llvm::TargetMachine *operator->() const { return &**this; }

  /// Compiles the module to an object file or to assembly.
  [[nodiscard]] std::string write(llvm::Module &module, llvm::CodeGenFileType type) const;
  /// Like write() for an object, but reuses the pipeline of code generation passes. Building that
  /// pipeline takes a quarter of the compile time of a small formula.
  [[nodiscard]] std::string writeSmallObject(llvm::Module &module) const;

  struct Entry;

private:
  std::string key;
  std::unique_ptr<Entry> entry;
};

/// Throws Error for a target that is not supported.
llvm::Triple tripleFor(const std::string &target);

/// Registers x86-64 and AArch64 with LLVM, once.
void initializeTargets();

} // namespace rpn
