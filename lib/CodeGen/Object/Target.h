// LLVM's target machines, which are slow to set up and so are kept for reuse.
#pragma once

#include "Driver/CodeRequest.h"

#include <llvm/Target/TargetMachine.h>
#include <memory>

namespace rpn {

/// The sole use of a target machine, which serves one thread at a time.
class TargetLease {
public:
  /// Throws Error for an unknown target or CPU.
  explicit TargetLease(const CodeRequest &request);
  TargetLease(const TargetLease &) = delete;
  TargetLease &operator=(const TargetLease &) = delete;
  ~TargetLease();

  llvm::TargetMachine &operator*() const;
  llvm::TargetMachine *operator->() const { return &**this; }

  /// The module as an object file or as assembly.
  [[nodiscard]] std::string write(llvm::Module &module, llvm::CodeGenFileType type) const;
  /// As write() for an object, through a pipeline that is built only once. Building it is a quarter
  /// of the time of a small formula.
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
