// What librpn-llvm offers to librpn.
#include "CodeGen/CodeGen.h"
#include "CodeGen/Object/MergeObjects.h"
#include "CodeGen/Object/Target.h"
#include "CodeGen/Vector/Routines.h"
#include "JIT/Announcement.h"
#include "JIT/Loader.h"

namespace rpn {
namespace {

class Implementation final : public LLVMLibrary {
  [[nodiscard]] bool canMerge(const std::string &target) const override {
    return tripleFor(target).isOSBinFormatELF();
  }
  [[nodiscard]] std::string mergeObjects(std::span<const std::string> objects) const override {
    return rpn::mergeObjects(objects);
  }
  std::string compilePart(const CodeRequest &request, const Partition &partition, unsigned part,
                          CodeFormat format, PhaseTimer &timer) const override {
    return rpn::compilePart(request, partition, part, format, timer);
  }
  [[nodiscard]] std::unique_ptr<LoadedObject> load(std::string_view object, std::string_view symbol,
                                                   const LinkServices &services) const override {
    return loadObject(object, symbol, services);
  }
  [[nodiscard]] std::shared_ptr<void> announce(std::string object, std::string_view anchor,
                                               const void *address,
                                               const Options &options) const override {
    return std::make_shared<Announcement>(std::move(object), anchor, address, options);
  }
  [[nodiscard]] std::string compileRoutines(const std::string &target, const std::string &cpu,
                                            const std::string &tableName) const override {
    return rpn::compileRoutines(target, cpu, tableName);
  }
};

constexpr Implementation implementation;

} // namespace
} // namespace rpn

const rpn::LLVMLibrary *rpn_llvm_library(const char *version) {
  return version == rpn::interfaceVersion() ? &rpn::implementation : nullptr;
}
