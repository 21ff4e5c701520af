#pragma once

#include <phistep/support/files/file.hpp>

#include <cstdint>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

// The fields of the stored formats: numbers of 8 bytes, and lists that begin with their length.
namespace phistep::studies {

template <class T>
concept StoredNumber = std::is_arithmetic_v<T> && sizeof(T) == 8;

class Encoder {
 public:
  template <StoredNumber T>
  void put(const T& number) {
    bytes_ += detail::bytes_of(std::span(&number, 1));
  }
  template <class T>
  void put(std::span<const T> list) {
    put(std::uint64_t{list.size()});
    bytes_ += detail::bytes_of(list);
  }
  template <class T>
  void put(const std::vector<T>& list) {
    put(std::span(list));
  }
  void put(const std::string& text) { put(std::span(text)); }

  std::string& bytes() { return bytes_; }

 private:
  std::string bytes_;
};

/// Reads what Encoder wrote. Throws std::out_of_range if the bytes end too soon.
class Decoder {
 public:
  explicit Decoder(std::string_view bytes) : rest_(bytes) {}

  template <StoredNumber T>
  void get(T& number) {
    std::memcpy(&number, take(1, sizeof number).data(), sizeof number);
  }
  /// For a std::vector or a std::string.
  template <class List, class T = typename List::value_type>
  void get(List& list) {
    const std::string_view bytes = take(count(), sizeof(T));
    list.resize(bytes.size() / sizeof(T));
    bytes.copy(reinterpret_cast<char*>(list.data()), bytes.size());
  }
  std::uint64_t count() {
    std::uint64_t number = 0;
    get(number);
    return number;
  }

  bool at_end() const { return rest_.empty(); }

 private:
  std::string_view take(std::uint64_t items, std::size_t item_size) {
    if (items > rest_.size() / item_size) throw std::out_of_range("a stored field is cut short");
    const std::string_view bytes = rest_.substr(0, items * item_size);
    rest_.remove_prefix(bytes.size());
    return bytes;
  }

  std::string_view rest_;
};

}  // namespace phistep::studies
