// NumPy's .npy format, versions 1 to 3.

#include <phistep/equations/expressions/sample.hpp>
#include <phistep/problems/detail/file/grid_data.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <charconv>

namespace phistep::detail::file {
namespace {

struct ArrayHeader {
  /// 'f', 'c', 'i' or 'u'.
  char kind = 'f';
  std::size_t item_bytes = 0;
  bool big_endian = false;
  bool fortran_order = false;
  std::vector<std::size_t> shape;
};

std::uint64_t unsigned_from(std::string_view bytes, bool big_endian) {
  std::uint64_t bits = 0;
  for (std::size_t index = 0; index < bytes.size(); ++index) {
    const char byte = bytes[big_endian ? index : bytes.size() - 1 - index];
    bits = bits << 8U | static_cast<unsigned char>(byte);
  }
  return bits;
}

double real_from(std::string_view bytes, const ArrayHeader& header) {
  const std::uint64_t bits = unsigned_from(bytes, header.big_endian);
  if (header.kind == 'u') return static_cast<double>(bits);
  if (header.kind == 'i') {
    const std::size_t unused = 64 - 8 * bytes.size();
    return static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
  }
  if (bytes.size() == 4) return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
  return std::bit_cast<double>(bits);
}

Complex item_from(std::string_view bytes, const ArrayHeader& header) {
  if (header.kind != 'c') return real_from(bytes, header);
  const std::size_t half = bytes.size() / 2;
  return {real_from(bytes.substr(0, half), header), real_from(bytes.substr(half), header)};
}

/// There the first axis runs fastest.
std::size_t from_fortran_order(std::size_t place, const std::vector<Axis>& axes) {
  std::size_t index = 0;
  for (const Axis& axis : axes) {
    index = index * axis.points + place % axis.points;
    place /= axis.points;
  }
  return index;
}

class NpyReader {
 public:
  NpyReader(const ByteSource& source, const std::string& name) : source_(source), name_(name) {}

  void read(GridData& data) const {
    const ArrayHeader header = read_header();
    const std::size_t snapshots = count_snapshots(header.shape, data);
    const std::size_t points = data.points();
    constexpr std::size_t items_at_once = 4096;
    std::string chunk;
    for (std::size_t item = 0; item < snapshots * points; ++item) {
      if (item % items_at_once == 0) {
        chunk = take(std::min(items_at_once, snapshots * points - item) * header.item_bytes);
      }
      if ((header.fortran_order ? item % snapshots : item / points) != snapshots - 1) continue;
      const std::size_t place = header.fortran_order ? item / snapshots : item % points;
      const std::size_t index =
          header.fortran_order ? from_fortran_order(place, data.axes()) : place;
      const Complex value =
          item_from(std::string_view(chunk).substr(item % items_at_once * header.item_bytes,
                                                   header.item_bytes),
                    header);
      if (!equations::is_finite(value)) fail(fmt::format("is not finite at grid point {}", index));
      data.put(index, value);
    }
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{} {}", quote(name_), cause));
  }

  std::string take(std::size_t count) const {
    std::string bytes(count, '\0');
    if (!source_(bytes.data(), count)) fail("is cut short");
    return bytes;
  }

  /// What follows `key` in the header's dictionary, between `open` and `close`.
  std::string_view field(std::string_view text, std::string_view key, char open, char close) const {
    const std::size_t begin = text.find(open, text.find(':', text.find(key)));
    const std::size_t end = text.find(close, begin + 1);
    if (begin == text.npos || end == text.npos) fail("has a damaged header");
    return text.substr(begin + 1, end - begin - 1);
  }

  ArrayHeader read_header() const {
    constexpr std::size_t longest_header = 65535;
    const std::string start = take(8);
    if (!start.starts_with("\x93NUMPY")) fail("is not a NumPy array");
    const std::size_t length = unsigned_from(take(start[6] == 1 ? 2 : 4), false);
    if (length > longest_header) fail("has a damaged header");
    const std::string text = take(length);

    ArrayHeader header;
    read_type(field(text, "descr", '\'', '\''), header);
    header.fortran_order = text.find("True") != std::string::npos;
    for (std::string_view size : split(field(text, "shape", '(', ')'), ',')) {
      size.remove_prefix(std::min(size.find_first_not_of(' '), size.size()));
      if (size.empty()) continue;
      if (std::from_chars(size.data(), size.data() + size.size(), header.shape.emplace_back()).ec !=
          std::errc{}) {
        fail("has a damaged header");
      }
    }
    return header;
  }

  void read_type(std::string_view type, ArrayHeader& header) const {
    constexpr std::string_view readable[] = {"f4", "f8", "c8", "c16", "i1", "i2",
                                             "i4", "i8", "u1", "u2",  "u4", "u8"};
    if (type.empty() || std::count(std::begin(readable), std::end(readable), type.substr(1)) == 0) {
      fail(fmt::format("has the type {}; save it as float64 or complex128", quote(type)));
    }
    header.big_endian = type[0] == '>';
    header.kind = type[1];
    std::from_chars(type.data() + 2, type.data() + type.size(), header.item_bytes);
  }

  /// The shape must be the grid's, perhaps after a number of snapshots. Sizes of 1 do not count.
  std::size_t count_snapshots(const std::vector<std::size_t>& shape, const GridData& data) const {
    std::vector<std::size_t> sizes = shape;
    std::vector<std::size_t> wanted;
    for (const Axis& axis : data.axes()) wanted.push_back(axis.points);
    std::erase(sizes, 1U);
    std::erase(wanted, 1U);
    if (sizes.size() == wanted.size()) sizes.insert(sizes.begin(), 1);
    if (sizes.empty() || sizes[0] == 0 || sizes[0] > SIZE_MAX / data.points() ||
        !std::equal(sizes.begin() + 1, sizes.end(), wanted.begin(), wanted.end())) {
      fail(fmt::format("has the shape ({}), but the grid has {} points", fmt::join(shape, ", "),
                       data.shape_text()));
    }
    return sizes[0];
  }

  const ByteSource& source_;
  const std::string& name_;
};

}  // namespace

void read_npy(const ByteSource& source, const std::string& name, GridData& data) {
  NpyReader(source, name).read(data);
}

}  // namespace phistep::detail::file
