// The types of nodes, and the table that describes them.
#pragma once

#include "rpn/Value.h"

#include <cassert>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace rpn {

enum class Type : std::uint8_t {
  Void,
#define RPN_NUMBER(Id, ...) Id, Id##Array,
#include "rpn/detail/Types.def"
  String,
  Frame,
  /// The type of an expression whose error has been reported. It never reaches finished IR.
  Invalid,
};

/// Case labels for every type that is not a number. With these a switch needs no default, so the
/// C++ compiler flags it when a number type is added.
// clang-format off
#define RPN_CASE_NOT_A_NUMBER \
  case Type::IntArray: case Type::FloatArray: case Type::Float32Array: \
  case Type::ComplexArray: case Type::Complex64Array: \
  case Type::Void: case Type::String: case Type::Frame: case Type::Invalid
// clang-format on

enum class TypeKind : std::uint8_t { Integer, Real, Complex, Array, Other };

/// Describes a type. For a number type, the fields come from its entry of Types.def.
struct TypeInfo {
  std::string_view name;
  TypeKind kind = TypeKind::Other;
  unsigned bytes = 0;
  std::string_view cName{};
  char letter = '\0';
  /// A number type and its array type have the same `element` and the same `array`.
  Type element = Type::Invalid;
  Type array = Type::Invalid;
};

inline constexpr TypeInfo typeTable[] = {
    {.name = "void", .cName = "void"},
#define RPN_NUMBER(Id, Name, Kind, Bytes, CName, Letter)                                           \
  {Name, TypeKind::Kind, Bytes, CName, Letter, Type::Id, Type::Id##Array},                         \
      {Name "[]", TypeKind::Array, 0, CName " *", '\0', Type::Id, Type::Id##Array},
#include "rpn/detail/Types.def"
    {.name = "string", .cName = "const char *"},
    {.name = "frame"},
    {.name = "void"},
};

constexpr const TypeInfo &infoOf(Type type) { return typeTable[static_cast<std::size_t>(type)]; }
constexpr std::string_view nameOf(Type type) { return infoOf(type).name; }

constexpr bool isFloat(Type type) { return infoOf(type).kind == TypeKind::Real; }
constexpr bool isComplex(Type type) { return infoOf(type).kind == TypeKind::Complex; }
constexpr bool isArray(Type type) { return infoOf(type).kind == TypeKind::Array; }
constexpr bool isNumber(Type type) { return infoOf(type).bytes != 0; }

constexpr Type elementOf(Type array) {
  assert(isArray(array));
  return infoOf(array).element;
}
constexpr Type arrayOf(Type element) {
  assert(isNumber(element));
  return infoOf(element).array;
}

/// Whether the type is a complex number or an array of them.
constexpr bool holdsComplex(Type type) { return isComplex(infoOf(type).element); }
/// The type of a complex number's parts. Any other type is returned unchanged.
constexpr Type partOf(Type type) {
  return type == Type::Complex ? Type::Float : type == Type::Complex64 ? Type::Float32 : type;
}
constexpr Type complexOf(Type part) {
  assert(isFloat(part));
  return part == Type::Float ? Type::Complex : Type::Complex64;
}

/// The same kind of number in double precision.
constexpr Type wideTypeOf(Type type) {
  return isComplex(type) ? Type::Complex : isFloat(type) ? Type::Float : type;
}

/// Whether the first release had the type. Programs written for that release may use the names of
/// later types as ordinary names.
constexpr bool isOriginal(Type type) {
  const Type element = infoOf(type).element;
  return element == Type::Int || element == Type::Float || element == Type::Invalid;
}

/// The number type that has this name in source, if there is one.
std::optional<Type> findNumberType(std::string_view name);
/// "'int' or 'float'", for a message.
std::string listNumberTypes();
/// "an int", "a float[]", "no value".
std::string describe(Type type);

/// `type` must be a number or an array.
ValueType publicType(Type type);
Type typeOf(ValueType type);

} // namespace rpn
