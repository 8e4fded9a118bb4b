// The tool is the program's host here, and hands it each C function as a HostFunction. So every
// engine calls them alike, and none looks for symbols by itself. A library does not tell the types
// of its functions; the program's declaration is taken on trust, as a C prototype is.
#include "rpn-jit/Libraries.h"

#include "Platform/Files.h"
#include "Platform/SharedLibrary.h"

#include <algorithm>
#include <cstring>
#include <ffi.h>
#include <filesystem>
#include <memory>

namespace rpn::tools {
namespace {

/// Calls `action` with a zero of the C type that stands for `type`, and libffi's name for that.
template <class Action>
auto withCType(ValueType type, Action action) {
  switch (type) {
  case ValueType::Int: return action(std::int64_t{}, &ffi_type_sint64);
  case ValueType::Float32: return action(float{}, &ffi_type_float);
  case ValueType::Complex: return action(std::complex<double>{}, &ffi_type_complex_double);
  case ValueType::Complex64: return action(std::complex<float>{}, &ffi_type_complex_float);
  default: return action(double{}, &ffi_type_double);
  }
}

ffi_type *ffiTypeOf(ValueType type) {
  return withCType(type, [](auto, ffi_type *described) { return described; });
}

/// Room for a number of any type.
using Slot = std::array<std::int64_t, 2>;

Slot toSlot(const Value &value) {
  return withCType(value.type(), [&]<class Number>(Number number, ffi_type *) {
    if constexpr (std::integral<Number>)
      number = value.asInt();
    else if constexpr (std::floating_point<Number>)
      number = static_cast<Number>(value.asFloat());
    else
      number = static_cast<Number>(value.asComplex());
    Slot slot{};
    std::memcpy(slot.data(), &number, sizeof number);
    return slot;
  });
}

Value fromSlot(const Slot &slot, ValueType type) {
  return withCType(type, [&]<class Number>(Number number, ffi_type *) -> Value {
    std::memcpy(static_cast<void *>(&number), slot.data(), sizeof number);
    return number;
  });
}

/// A C function whose signature is known only at run time. Impure functions run on one thread, so
/// all calls can share the room for the arguments.
class ForeignFunction {
public:
  ForeignFunction(void *address, std::span<const ValueType> params, ValueType result)
      : address(address), result(result), slots(params.size()) {
    for (const ValueType param : params) {
      pointers.push_back(&slots[types.size()]);
      types.push_back(ffiTypeOf(param));
    }
    if (ffi_prep_cif(&interface, FFI_DEFAULT_ABI, types.size(), ffiTypeOf(result), types.data()) !=
        FFI_OK)
      throw Failure("libffi cannot call a function with these types on this machine");
  }

  Value call(std::span<const Value> arguments) {
    std::ranges::transform(arguments, slots.begin(), toSlot);
    Slot returned{};
    ffi_call(&interface, FFI_FN(address), returned.data(), pointers.data());
    return fromSlot(returned, result);
  }

private:
  void *address;
  ValueType result;
  std::vector<Slot> slots;
  std::vector<void *> pointers;
  std::vector<ffi_type *> types;
  ffi_cif interface{};
};

HostFunction wrap(const std::string &name, void *address, std::vector<ValueType> params,
                  ValueType result) {
  // The commonest signatures need no libffi, which takes longer than most such functions do.
  if (result == ValueType::Float && params == std::vector(1, result))
    return {name, reinterpret_cast<double (*)(double)>(address)};
  if (result == ValueType::Float && params == std::vector(2, result))
    return {name, reinterpret_cast<double (*)(double, double)>(address)};
  auto function = std::make_shared<ForeignFunction>(address, params, result);
  return {name, std::move(params), result,
          [function](std::span<const Value> arguments) { return function->call(arguments); }};
}

/// The system's folders come first for a name without a slash, and then the current one.
SharedLibrary openLibrary(const std::string &name) {
  // The loader would take an empty name for the whole process.
  if (name.empty())
    throw Failure("--load needs the name of a shared library", Failure::wrongCommandLine);
  SharedLibrary library(name);
  if (std::error_code ignored; !library.isLoaded() && name.find('/') == std::string::npos &&
                               std::filesystem::exists(name, ignored))
    library = SharedLibrary("./" + name);
  if (library.isLoaded())
    return library;
  const std::string &reason = library.failure();
  throw Failure("cannot load '" + name + "': " + reason +
                (reason.find("undefined symbol") != std::string::npos
                     ? "; link it with the library that defines that symbol"
                     : "; give the path of a shared library, or its whole name, as in libm.so.6"));
}

} // namespace

decltype(Options::findFunction) loadLibraries(std::span<const std::string> names) {
  std::vector<SharedLibrary> libraries;
  for (const std::string &name : names)
    libraries.push_back(openLibrary(name));
  return [libraries](const std::string &name, std::vector<ValueType> params,
                     ValueType result) -> std::optional<HostFunction> {
    for (const SharedLibrary &library : libraries)
      if (void *address = library.find(name.c_str()); address && isCodeAddress(address))
        return wrap(name, address, std::move(params), result);
    return std::nullopt;
  };
}

} // namespace rpn::tools
