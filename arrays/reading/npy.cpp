// NumPy's .npy format, versions 1 to 3, and .npz archives of it.

#include <phistep/arrays/npz_comment.hpp>
#include <phistep/arrays/reading/array_file.hpp>
#include <phistep/arrays/reading/zip_reader.hpp>
#include <phistep/support/text_reader.hpp>

#include <algorithm>
#include <bit>
#include <charconv>

namespace phistep::detail::file {
namespace {

class NpyReader {
 public:
  /// `what` starts its messages.
  NpyReader(std::unique_ptr<std::streambuf> source, std::string what)
      : source_(std::move(source)), what_(std::move(what)) {
    read_header();
  }

  const ArrayInfo& info() const { return array_; }

  Vector read(const Box& box) const {
    const std::size_t size = item_bytes_;
    constexpr std::size_t items_at_once = 4096;
    Vector values;
    std::size_t passed = 0;
    for_each_run(info().shape, info().column_major, box, [&](Stretch run) {
      skip((run.first - passed) * size);
      for (std::size_t done = 0; done < run.count; done += items_at_once) {
        const std::string chunk = take(std::min(items_at_once, run.count - done) * size);
        for (std::size_t at = 0; at < chunk.size(); at += size) {
          values.push_back(item_from(std::string_view(chunk).substr(at, size)));
        }
      }
      passed = run.end();
    });
    skip((count_of(info().shape) - passed) * size);
    if (source_->sgetc() == 0x93) fail("holds several arrays, one after the other; save only one");
    return values;
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{} {}", what_, cause));
  }

  double real_from(std::string_view bytes) const {
    const std::uint64_t bits = unsigned_from(bytes, big_endian_);
    if (kind_ == 'u' || kind_ == 'b') return static_cast<double>(bits);
    if (kind_ == 'i') {
      const std::size_t unused = 64 - 8 * bytes.size();
      return static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
    }
    if (bytes.size() == 4) return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    return std::bit_cast<double>(bits);
  }

  Complex item_from(std::string_view bytes) const {
    if (kind_ != 'c') return real_from(bytes);
    return {real_from(bytes.substr(0, item_bytes_ / 2)), real_from(bytes.substr(item_bytes_ / 2))};
  }

  std::string take(std::size_t count) const {
    std::string bytes(count, '\0');
    const auto wanted = static_cast<std::streamsize>(count);
    if (source_->sgetn(bytes.data(), wanted) != wanted) fail("is cut short");
    return bytes;
  }

  /// An entry of an archive cannot seek, as its checksum needs every byte.
  void skip(std::size_t count) const {
    constexpr std::size_t piece = 1 << 16;
    if (count > piece &&
        source_->pubseekoff(static_cast<std::streamoff>(count), std::ios::cur) != -1) {
      return;
    }
    for (; count > 0; count -= std::min(count, piece)) take(std::min(count, piece));
  }

  /// What follows `key` in the header's dictionary.
  std::string_view after(std::string_view text, std::string_view key) const {
    const std::size_t colon = text.find(':', text.find(key));
    const std::size_t begin = text.find_first_not_of(": ", colon);
    if (begin == text.npos) fail("has a damaged header");
    return text.substr(begin);
  }

  std::string_view enclosed(std::string_view text, char open, char close) const {
    const std::size_t end = text.find(close, 1);
    if (text[0] != open || end == text.npos) fail("has a damaged header");
    return text.substr(1, end - 1);
  }

  void read_header() {
    constexpr std::size_t longest_header = 65535;
    const std::string start = take(8);
    if (!start.starts_with("\x93NUMPY")) fail("is not a NumPy array");
    const std::size_t length = unsigned_from(take(start[6] == 1 ? 2 : 4));
    if (length > longest_header) fail("has a damaged header");
    const std::string text = take(length);

    const std::string_view type = after(text, "descr");
    if (type[0] == '[') fail("is a structured array; save its fields as the arrays of an .npz");
    read_type(enclosed(type, '\'', '\''));
    array_.column_major = after(text, "fortran_order").starts_with("True");
    Shape& shape = array_.shape;
    for (std::string_view size : split(enclosed(after(text, "shape"), '(', ')'), ',')) {
      size.remove_prefix(std::min(size.find_first_not_of(' '), size.size()));
      if (size.empty()) continue;
      if (std::from_chars(size.data(), size.data() + size.size(), shape.emplace_back()).ec !=
          std::errc{}) {
        fail("has a damaged header");
      }
    }
    if (!is_countable(shape)) fail("has a damaged header");
  }

  void read_type(std::string_view type) {
    constexpr std::string_view readable[] = {"f4", "f8", "c8", "c16", "i1", "i2", "i4",
                                             "i8", "u1", "u2", "u4",  "u8", "b1"};
    if (type.empty() || std::ranges::count(readable, type.substr(1)) == 0) {
      fail(fmt::format("has the type {}; save it as float64 or complex128", quote(type)));
    }
    big_endian_ = type[0] == '>';
    kind_ = type[1];
    std::from_chars(type.data() + 2, type.data() + type.size(), item_bytes_);
  }

  std::unique_ptr<std::streambuf> source_;
  std::string what_;
  /// 'f', 'c', 'i', 'u' or 'b'.
  char kind_ = 'f';
  std::size_t item_bytes_ = 0;
  bool big_endian_ = false;
  ArrayInfo array_;
};

class NumpyFile final : public ArrayFile {
 public:
  NumpyFile(std::string path, NamedStreams sources, Writer writer = Writer::unknown)
      : path_(std::move(path)), sources_(std::move(sources)), writer_(writer) {}

  Writer writer() const override { return writer_; }
  std::vector<std::string> names() const override { return names_in(sources_); }
  ArrayInfo info(const std::string& name) const override { return reader(name).info(); }
  Vector read(const std::string& name, const Box& box) const override {
    return reader(name).read(box);
  }

 private:
  NpyReader reader(const std::string& name) const {
    return {sources_.at(name)(), (name.empty() ? "" : quote(name) + " in ") + quote(path_)};
  }

  std::string path_;
  NamedStreams sources_;
  Writer writer_;
};

}  // namespace

std::unique_ptr<ArrayFile> open_npy(const std::string& path) {
  const auto open = [path] {
    return std::make_unique<std::filebuf>(std::move(*open_input(path).rdbuf()));
  };
  return std::make_unique<NumpyFile>(path, NamedStreams{{"", open}});
}

std::unique_ptr<ArrayFile> open_npz(const std::string& path) {
  // The comment of an archive is its end.
  std::string end(own_npz_comment.size(), ' ');
  open_input(path).seekg(-std::ssize(end), std::ios::end).read(end.data(), std::ssize(end));
  const auto writer =
      end == own_npz_comment ? ArrayFile::Writer::phistep : ArrayFile::Writer::unknown;
  return std::make_unique<NumpyFile>(path, read_npz_directory(path), writer);
}

}  // namespace phistep::detail::file
