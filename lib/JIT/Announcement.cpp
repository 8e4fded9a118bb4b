#include "JIT/Announcement.h"

#include "Platform/PerfMap.h"

#include <algorithm>
#include <llvm/ExecutionEngine/Orc/TargetProcess/JITLoaderGDB.h>
#include <llvm/Object/ELF.h>
#include <mutex>

// gdb's JIT interface, as LLVM defines it. gdb sets a breakpoint in the function, and there reads
// the descriptor's list of objects.
// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" jit_descriptor __jit_debug_descriptor;
extern "C" void __jit_debug_register_code();
// NOLINTEND(bugprone-reserved-identifier)

namespace rpn {

struct Announcement::Entry : jit_code_entry {};

static std::mutex listLock;

static void notifyDebugger(jit_code_entry *entry, jit_actions_t action) {
  __jit_debug_descriptor.relevant_entry = entry;
  __jit_debug_descriptor.action_flag = action;
  __jit_debug_register_code();
}

Announcement::Announcement(std::string object, std::string_view anchor, const void *address,
                           const Options &options)
    : image(std::move(object)) {
  using Elf = llvm::object::ELF64LEFile;
  const Elf elf = llvm::cantFail(Elf::create(image));
  const auto sections = llvm::cantFail(elf.sections());
  const Elf::Elf_Shdr &table = *std::ranges::find_if(
      sections, [](const auto &each) { return each.sh_type == llvm::ELF::SHT_SYMTAB; });
  const auto symbols = llvm::cantFail(elf.symbols(&table));
  const llvm::StringRef names = llvm::cantFail(elf.getStringTableForSymtab(table));
  const Elf::Elf_Sym &known = *std::ranges::find_if(
      symbols, [&](const auto &each) { return names.data() + each.st_name == anchor; });
  const std::uint64_t text = reinterpret_cast<std::uintptr_t>(address) - known.st_value;

  if (options.perfMap) {
    std::vector<ProfiledFunction> functions;
    for (const Elf::Elf_Sym &symbol : symbols)
      if (symbol.getType() == llvm::ELF::STT_FUNC && symbol.st_shndx == known.st_shndx)
        functions.push_back({text + symbol.st_value, symbol.st_size,
                             names.data() + symbol.st_name + (" [" + options.fileName + ']')});
    addToPerfMap(functions);
  }
  if (!options.debugInfo)
    return;
  // Patches the load address into the section header in `image`, by which gdb relocates the DWARF.
  const_cast<Elf::Elf_Shdr &>(sections[known.st_shndx]).sh_addr = text;
  const std::scoped_lock lock(listLock);
  entry = std::make_unique<Entry>(
      Entry{{__jit_debug_descriptor.first_entry, nullptr, image.data(), image.size()}});
  if (entry->next_entry)
    entry->next_entry->prev_entry = entry.get();
  __jit_debug_descriptor.first_entry = entry.get();
  notifyDebugger(entry.get(), JIT_REGISTER_FN);
}

Announcement::~Announcement() {
  if (!entry)
    return;
  const std::scoped_lock lock(listLock);
  (entry->prev_entry ? entry->prev_entry->next_entry : __jit_debug_descriptor.first_entry) =
      entry->next_entry;
  if (entry->next_entry)
    entry->next_entry->prev_entry = entry->prev_entry;
  notifyDebugger(entry.get(), JIT_UNREGISTER_FN);
}

} // namespace rpn
