// Loading shared libraries, and finding where one has been loaded from.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace rpn {

/// A library is never unloaded, and its symbols are not visible to libraries that are loaded later.
class SharedLibrary {
public:
  /// A name without a folder is looked for in the system's folders.
  explicit SharedLibrary(const std::string &name);

  [[nodiscard]] bool isLoaded() const { return handle != nullptr; }
  /// The system's reason why the library is not loaded.
  [[nodiscard]] const std::string &failure() const { return reason; }
  /// Searches the library and those that it depends on. Returns null if none has the symbol, or if
  /// the library is not loaded.
  [[nodiscard]] void *find(const char *symbol) const;

private:
  void *handle;
  std::string reason;
};

/// Whether the address is in the code of a loaded library. A variable's address is not.
bool isCodeAddress(void *address);

/// The library or executable that holds this address, or an empty path. The path stays right even
/// if the process has changed its working directory since it loaded the file.
std::filesystem::path findFileHolding(const void *address);

/// Whether the file is a library whose end is missing. Loading such a file could end the process.
bool isTruncatedLibrary(const std::string &path, std::uintmax_t size);

} // namespace rpn
