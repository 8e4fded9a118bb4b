// Typed 32-bit indices: each index space is an enum, so that one cannot be passed for another.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

namespace rpn {

template <class T>
concept Index = std::is_enum_v<T> && requires { requires T::None == T{UINT32_MAX}; };

template <Index Id>
constexpr std::uint32_t raw(Id id) {
  return static_cast<std::uint32_t>(id);
}
template <Index Id>
constexpr Id operator+(Id id, std::size_t offset) {
  return static_cast<Id>(raw(id) + offset);
}
template <Index Id>
constexpr Id operator-(Id id, std::size_t offset) {
  return static_cast<Id>(raw(id) - offset);
}
template <Index Id>
constexpr Id &operator++(Id &id) {
  return id = id + 1;
}

/// The indices from `first` up to but excluding `last`, for a range-based loop.
template <Index Id>
struct IndexRange {
  struct Iterator {
    Id id;
    Id operator*() const { return id; }
    void operator++() { ++id; }
    bool operator==(const Iterator &) const = default;
  };
  Id first;
  Id last;
  [[nodiscard]] Iterator begin() const { return {first}; }
  [[nodiscard]] Iterator end() const { return {last}; }
};

/// A vector that only its own kind of index can address.
template <Index Id, class T>
class IndexVector : public std::vector<T> {
  using Base = std::vector<T>;

public:
  using Base::Base;

  typename Base::reference operator[](Id id) {
    assert(raw(id) < this->size());
    return Base::operator[](raw(id));
  }
  typename Base::const_reference operator[](Id id) const {
    assert(raw(id) < this->size());
    return Base::operator[](raw(id));
  }
  Id add(T element) {
    this->push_back(std::move(element));
    return nextId() - 1;
  }
  [[nodiscard]] Id nextId() const { return static_cast<Id>(this->size()); }
  [[nodiscard]] IndexRange<Id> ids() const { return {Id{}, nextId()}; }
};

} // namespace rpn
