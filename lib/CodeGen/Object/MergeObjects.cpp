#include "CodeGen/Object/MergeObjects.h"

#include <algorithm>
#include <cstring>
#include <elf.h>
#include <unordered_map>
#include <vector>

namespace rpn {
namespace {

template <class T>
std::vector<T> readArray(std::string_view bytes) {
  std::vector<T> elements(bytes.size() / sizeof(T));
  std::ranges::copy(bytes, reinterpret_cast<char *>(elements.data()));
  return elements;
}

template <class T>
std::string_view bytesOf(const std::vector<T> &elements) {
  return {reinterpret_cast<const char *>(elements.data()), elements.size() * sizeof(T)};
}

/// Every section is kept as it is. Only the symbol tables are merged.
class Merger {
public:
  void add(std::string_view object) {
    header = readArray<Elf64_Ehdr>(object.substr(0, sizeof header))[0];
    const auto own =
        readArray<Elf64_Shdr>(object.substr(header.e_shoff, header.e_shnum * sizeof(Elf64_Shdr)));
    auto contentsOf = [&](const Elf64_Shdr &section) {
      return object.substr(section.sh_offset, section.sh_type == SHT_NOBITS ? 0 : section.sh_size);
    };
    auto textAt = [&](std::size_t table, std::size_t offset) {
      return std::string_view(object.data() + own[table].sh_offset + offset);
    };

    const std::size_t firstNew = sections.size();
    std::vector<Elf64_Half> sectionIndices(own.size());
    for (std::size_t i = 1; i < own.size(); ++i) {
      if (own[i].sh_type == SHT_SYMTAB || own[i].sh_type == SHT_STRTAB)
        continue;
      sectionIndices[i] = static_cast<Elf64_Half>(sections.size());
      sections.push_back({own[i], contentsOf(own[i]), symbolIndices.size()});
      sections.back().header.sh_name = intern(textAt(header.e_shstrndx, own[i].sh_name));
    }
    for (Section &section : std::span(sections).subspan(firstNew))
      if (section.header.sh_type == SHT_RELA)
        section.header.sh_info = sectionIndices[section.header.sh_info];

    const Elf64_Shdr &table = *std::ranges::find(own, SHT_SYMTAB, &Elf64_Shdr::sh_type);
    std::vector<std::size_t> &indices = symbolIndices.emplace_back();
    for (Elf64_Sym symbol : readArray<Elf64_Sym>(contentsOf(table))) {
      if (symbol.st_shndx < SHN_LORESERVE)
        symbol.st_shndx = sectionIndices[symbol.st_shndx];
      indices.push_back(indices.empty() ? 0
                                        : addSymbol(symbol, textAt(table.sh_link, symbol.st_name)));
    }
  }

  std::string finish() {
    // ELF wants the local symbols first.
    std::vector<Elf64_Sym> table;
    std::vector<std::size_t> positions(symbols.size());
    Elf64_Word firstGlobal = 0;
    for (const bool isLocal : {true, false}) {
      firstGlobal = static_cast<Elf64_Word>(table.size());
      for (std::size_t i = 0; i < symbols.size(); ++i) {
        if ((ELF64_ST_BIND(symbols[i].st_info) == STB_LOCAL) == isLocal) {
          positions[i] = table.size();
          table.push_back(symbols[i]);
        }
      }
    }

    const auto tableIndex = static_cast<Elf64_Word>(sections.size());
    sections.push_back({{intern(".symtab"), SHT_SYMTAB, 0, 0, 0, bytesOf(table).size(),
                         tableIndex + 1, firstGlobal, 8, sizeof(Elf64_Sym)},
                        bytesOf(table)});
    const Elf64_Word stringsName = intern(".strtab");
    sections.push_back({{stringsName, SHT_STRTAB, 0, 0, 0, strings.size(), 0, 0, 1, 0}, strings});

    std::string file(sizeof header, '\0');
    auto append = [&](std::string_view bytes, std::size_t alignment) {
      file.resize((file.size() + alignment - 1) / alignment * alignment);
      file += bytes;
      return file.size() - bytes.size();
    };
    std::vector<Elf64_Shdr> headers(1);
    for (Section &section : std::span(sections).subspan(1)) {
      std::vector<Elf64_Rela> relocations;
      if (section.header.sh_type == SHT_RELA) {
        relocations = readArray<Elf64_Rela>(section.contents);
        for (Elf64_Rela &each : relocations)
          each.r_info =
              ELF64_R_INFO(positions[symbolIndices[section.object][ELF64_R_SYM(each.r_info)]],
                           ELF64_R_TYPE(each.r_info));
        section.contents = bytesOf(relocations);
        section.header.sh_link = tableIndex;
      }
      section.header.sh_offset =
          append(section.contents, std::max<std::size_t>(section.header.sh_addralign, 1));
      headers.push_back(section.header);
    }
    header.e_shoff = append(bytesOf(headers), alignof(Elf64_Shdr));
    header.e_shnum = static_cast<Elf64_Half>(headers.size());
    header.e_shstrndx = static_cast<Elf64_Half>(headers.size() - 1);
    std::memcpy(file.data(), &header, sizeof header);
    return file;
  }

private:
  struct Section {
    Elf64_Shdr header{};
    std::string_view contents{};
    std::size_t object = 0;
  };

  Elf64_Word intern(std::string_view name) {
    const auto offset = static_cast<Elf64_Word>(strings.size());
    (strings += name) += '\0';
    return offset;
  }

  /// Gives the symbol's index in `symbols`. Global symbols of the same name share an index, and the
  /// first definition wins.
  std::size_t addSymbol(Elf64_Sym symbol, std::string_view name) {
    std::size_t index = symbols.size();
    if (ELF64_ST_BIND(symbol.st_info) != STB_LOCAL)
      index = globalsByName.try_emplace(name, index).first->second;
    if (index == symbols.size())
      symbols.emplace_back();
    if (symbols[index].st_shndx != SHN_UNDEF)
      return index;
    if (symbol.st_shndx != SHN_UNDEF && ELF64_ST_VISIBILITY(symbol.st_other) == STV_HIDDEN)
      symbol.st_info = ELF64_ST_INFO(STB_LOCAL, ELF64_ST_TYPE(symbol.st_info));
    symbol.st_name = intern(name);
    symbols[index] = symbol;
    return index;
  }

  Elf64_Ehdr header{};
  std::vector<Section> sections{1};
  std::vector<Elf64_Sym> symbols{1};
  std::string strings{'\0'};
  std::unordered_map<std::string_view, std::size_t> globalsByName;
  /// The index in `symbols` of each symbol of each input object.
  std::vector<std::vector<std::size_t>> symbolIndices;
};

} // namespace

std::string mergeObjects(std::span<const std::string> objects) {
  Merger merger;
  for (const std::string &object : objects)
    merger.add(object);
  return merger.finish();
}

} // namespace rpn
