#pragma once

#include <phistep/integrators/system.hpp>
#include <phistep/support/files/file.hpp>

#include <cstdint>
#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>

// The fields of the stored formats: numbers of 8 bytes, lists that begin with their length, and
// structures of such fields. An optional value is stored as a list of none or one.
namespace phistep::studies {

/// A structure is stored as the tuple of references that `fields_of(Stored, Is<Type> auto&)`
/// returns. The tag lets the coders find that function, which serves both writing and reading.
struct Stored {};
template <class T, class Type>
concept Is = std::same_as<std::remove_const_t<T>, Type>;
template <class T>
concept HasFields = requires(T& structure) {
  fields_of(Stored{}, structure);
};
template <class T>
concept StoredNumber = (std::is_arithmetic_v<T> || std::is_enum_v<T>)&&sizeof(T) == 8;
/// A list that is stored as it lies in memory.
template <class List, class T = typename List::value_type>
concept FlatList = std::is_trivially_copyable_v<T> && !HasFields<T>;

/// Takes bytes in their order.
using ByteSink = std::function<void(std::string_view)>;

class Encoder {
 public:
  /// Keeps the encoded fields in bytes().
  Encoder() = default;
  /// Passes the encoded fields to `sink`, about a megabyte at a time, and the rest on flush().
  explicit Encoder(ByteSink sink) : sink_(std::move(sink)) {}

  template <class T, class... More>
  Encoder& put(const T& field, const More&... more) {
    if constexpr (Is<T, Vector>) {
      put_solutions ? put_solutions(field) : void(put(std::span(field)));
    } else if constexpr (StoredNumber<T>) {
      put_bytes(detail::bytes_of(std::span(&field, 1)));
    } else if constexpr (HasFields<T>) {
      std::apply([this](const auto&... parts) { this->put(parts...); }, fields_of(Stored{}, field));
    } else if constexpr (!std::ranges::range<T>) {
      field ? put(std::uint64_t{1}, *field) : put(std::uint64_t{0});
    } else if constexpr (FlatList<T>) {
      put(std::uint64_t{field.size()}).put_bytes(detail::bytes_of(std::span(field)));
    } else {
      put(std::uint64_t{field.size()});
      for (const auto& item : field) put(item);
    }
    (put(more), ...);
    return *this;
  }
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

  /// If set, it writes every Vector. Ranks that share a grid each hold a part of a solution.
  std::function<void(const Vector&)> put_solutions;

 private:
  ByteSink sink_;
  std::string bytes_;
};

/// Reads what Encoder wrote. Throws std::out_of_range if the bytes end too soon.
class Decoder {
 public:
  using Source = std::function<void(std::uint64_t offset, std::span<char> into)>;

  /// `bytes` must outlive the decoder.
  explicit Decoder(std::string_view bytes)
      : Decoder([bytes](std::uint64_t offset,
                        std::span<char> into) { bytes.copy(into.data(), into.size(), offset); },
                0, bytes.size()) {}
  Decoder(Source source, std::uint64_t first, std::uint64_t end)
      : source_(std::move(source)), next_(first), end_(end) {}

  template <class T, class... More>
  void get(T& field, More&... more) {
    if constexpr (Is<T, Vector>) {
      get_solutions ? get_solutions(field) : get_list(field);
    } else if constexpr (StoredNumber<T>) {
      source_(skip(1, sizeof field), {reinterpret_cast<char*>(&field), sizeof field});
    } else if constexpr (HasFields<T>) {
      std::apply([this](auto&... parts) { this->get(parts...); }, fields_of(Stored{}, field));
    } else if constexpr (!std::ranges::range<T>) {
      if (count() != 0) get(field.emplace());
    } else if constexpr (FlatList<T>) {
      get_list(field);
    } else {
      for (std::uint64_t left = count(); left > 0; --left) get(field.emplace_back());
    }
    (get(more), ...);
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

  /// The reverse of Encoder::put_solutions.
  std::function<void(Vector&)> get_solutions;

 private:
  template <class List>
  void get_list(List& list) {
    const std::uint64_t items = count();
    const std::uint64_t offset = skip(items, sizeof list[0]);
    list.resize(items);
    source_(offset, {reinterpret_cast<char*>(list.data()), items * sizeof list[0]});
  }

  Source source_;
  std::uint64_t next_;
  std::uint64_t end_;
};

}  // namespace phistep::studies
