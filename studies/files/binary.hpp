#pragma once

#include <phistep/support/files/file.hpp>

#include <cstdint>
#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

// The fields of the stored formats: numbers of 8 bytes, and lists that begin with their length.
namespace phistep::studies {

template <class T>
concept StoredNumber = std::is_arithmetic_v<T> && sizeof(T) == 8;

/// Takes bytes in their order.
using ByteSink = std::function<void(std::string_view)>;

class Encoder {
 public:
  /// Keeps all in bytes().
  Encoder() = default;
  /// Passes it on, about a megabyte at a time, and the rest on flush().
  explicit Encoder(ByteSink sink) : sink_(std::move(sink)) {}

  template <StoredNumber T>
  void put(const T& number) {
    put_bytes(detail::bytes_of(std::span(&number, 1)));
  }
  template <class T>
  void put(std::span<const T> list) {
    put(std::uint64_t{list.size()});
    put_bytes(detail::bytes_of(list));
  }
  template <class T>
  void put(const std::vector<T>& list) {
    put(std::span(list));
  }
  void put(const std::string& text) { put(std::span(text)); }
  void put_bytes(std::string_view bytes) {
    if (!sink_ || bytes_.size() + bytes.size() < (1U << 20U)) {
      bytes_ += bytes;
      return;
    }
    flush();
    sink_(bytes);
  }
  void flush() { sink_(std::exchange(bytes_, {})); }

  std::string& bytes() { return bytes_; }

 private:
  ByteSink sink_;
  std::string bytes_;
};

/// Reads what Encoder wrote. Throws std::out_of_range if the bytes end too soon.
class Decoder {
 public:
  using Source = std::function<void(std::uint64_t offset, std::span<char> into)>;

  /// `bytes` must outlive it.
  explicit Decoder(std::string_view bytes)
      : Decoder([bytes](std::uint64_t offset,
                        std::span<char> into) { bytes.copy(into.data(), into.size(), offset); },
                0, bytes.size()) {}
  Decoder(Source source, std::uint64_t first, std::uint64_t end)
      : source_(std::move(source)), next_(first), end_(end) {}

  template <StoredNumber T>
  void get(T& number) {
    source_(skip(1, sizeof number), {reinterpret_cast<char*>(&number), sizeof number});
  }
  /// For a std::vector or a std::string.
  template <class List, class T = typename List::value_type>
  void get(List& list) {
    const std::uint64_t items = count();
    const std::uint64_t offset = skip(items, sizeof(T));
    list.resize(items);
    source_(offset, {reinterpret_cast<char*>(list.data()), items * sizeof(T)});
  }
  std::uint64_t count() {
    std::uint64_t number = 0;
    get(number);
    return number;
  }
  /// Returns where the items begin.
  std::uint64_t skip(std::uint64_t items, std::size_t item_size) {
    if (items > (end_ - next_) / item_size) throw std::out_of_range("a stored field is cut short");
    return std::exchange(next_, next_ + items * item_size);
  }

  std::uint64_t position() const { return next_; }
  bool at_end() const { return next_ == end_; }

 private:
  Source source_;
  std::uint64_t next_;
  std::uint64_t end_;
};

}  // namespace phistep::studies
