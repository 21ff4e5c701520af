// NumPy's .npy format, versions 1 to 3, and .npz archives of it. The archives are read here because
// Debian's minizip 1.1 passes over the 64-bit sizes and offsets, which NumPy writes from 2 GiB on.

#include <phistep/arrays/npz_comment.hpp>
#include <phistep/arrays/reading/array_file.hpp>
#include <phistep/support/shared_library.hpp>
#include <phistep/support/text_reader.hpp>

#include <zlib.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <map>

#define PHISTEP_ZLIB(name) (*zlib_library().find<decltype(&::name)>(#name))

namespace phistep::detail::file {
namespace {

/// Loaded on demand, so that programs which use the library need not link it.
const SharedLibrary& zlib_library() {
  static const SharedLibrary loaded(PHISTEP_ZLIB_LIBRARY, ".npz files need zlib");
  return loaded;
}

/// The unsigned integer that up to eight bytes encode.
std::uint64_t unsigned_from(std::string_view bytes, bool big_endian = false) {
  std::uint64_t bits = 0;
  for (std::size_t index = 0; index < bytes.size(); ++index) {
    const char byte = bytes[big_endian ? index : bytes.size() - 1 - index];
    bits = bits << 8U | static_cast<unsigned char>(byte);
  }
  return bits;
}

struct ZipEntry {
  std::uint64_t method;
  std::uint64_t checksum;
  std::uint64_t size;
  std::uint64_t stored_size;
  std::uint64_t header_offset;
};

class ZipBytes {
 public:
  explicit ZipBytes(const std::string& path)
      : path_(path), input_(open_input(path)), size_(std::filesystem::file_size(path)) {}

  [[noreturn]] void fail(const char* cause = " is not a complete .npz file") const {
    throw InputError(quote(path_) + cause);
  }
  std::uint64_t size() const { return size_; }

  std::string at(std::uint64_t offset, std::uint64_t count) {
    if (offset > size_ || count > size_ - offset) fail();
    std::string bytes(count, '\0');
    input_.seekg(static_cast<std::streamoff>(offset));
    if (!input_.read(bytes.data(), static_cast<std::streamsize>(count))) fail();
    return bytes;
  }

  std::string record(std::uint64_t offset, std::uint64_t count, std::string_view signature) {
    std::string bytes = at(offset, count);
    if (!bytes.starts_with(signature)) fail();
    return bytes;
  }

  /// A little-endian number of `count` bytes in a record.
  std::uint64_t get(std::string_view bytes, std::size_t offset, std::size_t count) const {
    if (offset + count > bytes.size()) fail();
    return unsigned_from(bytes.substr(offset, count));
  }

 private:
  std::string path_;
  std::ifstream input_;
  std::uint64_t size_;
};

/// Decodes a record of the central directory, and the `extra` fields that follow its name.
ZipEntry entry_of(const ZipBytes& zip, std::string_view record, std::string_view extra) {
  ZipEntry entry{.method = zip.get(record, 10, 2),
                 .checksum = zip.get(record, 16, 4),
                 .size = zip.get(record, 24, 4),
                 .stored_size = zip.get(record, 20, 4),
                 .header_offset = zip.get(record, 42, 4)};
  // The extra field 1 holds those numbers whose 32 bits are all set, in this order.
  for (std::size_t at = 0; at + 4 <= extra.size(); at += 4 + zip.get(extra, at + 2, 2)) {
    if (zip.get(extra, at, 2) != 1) continue;
    std::size_t next = at + 4;
    for (std::uint64_t* number : {&entry.size, &entry.stored_size, &entry.header_offset}) {
      if (*number != UINT32_MAX) continue;
      *number = zip.get(extra, next, 8);
      next += 8;
    }
  }
  return entry;
}

/// Streams an entry. If the entry is damaged, reading throws InputError before it reaches the end.
class ZipEntryBuffer final : public std::streambuf {
 public:
  ZipEntryBuffer(const std::string& path, const ZipEntry& entry) : zip_(path), entry_(entry) {
    if (entry.method != 0 && entry.method != Z_DEFLATED) {
      zip_.fail(" is compressed in a way that numpy.savez_compressed is not");
    }
    const std::string header = zip_.record(entry.header_offset, 30, "PK\3\4");
    offset_ =
        entry.header_offset + header.size() + zip_.get(header, 26, 2) + zip_.get(header, 28, 2);
    if (PHISTEP_ZLIB(inflateInit2_)(&stream_, -MAX_WBITS, ZLIB_VERSION, sizeof stream_) != Z_OK) {
      throw std::bad_alloc();
    }
  }
  ZipEntryBuffer(const ZipEntryBuffer&) = delete;
  ZipEntryBuffer& operator=(const ZipEntryBuffer&) = delete;
  ~ZipEntryBuffer() override { end_(&stream_); }

 private:
  static constexpr std::uint64_t piece = 1 << 16;

  [[noreturn]] void fail() const { zip_.fail(" is damaged"); }

  std::string next_stored() {
    const std::uint64_t count = std::min(piece, entry_.stored_size - taken_);
    if (count == 0) fail();
    taken_ += count;
    return zip_.at(offset_ + taken_ - count, count);
  }

  void inflate_piece() {
    content_.resize(std::min(piece, entry_.size - given_));
    stream_.next_out = reinterpret_cast<Bytef*>(content_.data());
    stream_.avail_out = static_cast<uInt>(content_.size());
    while (stream_.avail_out > 0) {
      if (stream_.avail_in == 0 && taken_ < entry_.stored_size) {
        packed_ = next_stored();
        stream_.next_in = reinterpret_cast<Bytef*>(packed_.data());
        stream_.avail_in = static_cast<uInt>(packed_.size());
      }
      const int status = PHISTEP_ZLIB(inflate)(&stream_, Z_NO_FLUSH);
      if (status != Z_OK && (status != Z_STREAM_END || stream_.avail_out > 0)) fail();
    }
  }

  int_type underflow() override {
    if (given_ >= entry_.size) return traits_type::eof();
    if (entry_.method == 0) {
      content_ = next_stored();
    } else {
      inflate_piece();
    }
    given_ += content_.size();
    checksum_ = PHISTEP_ZLIB(crc32)(checksum_, reinterpret_cast<const Bytef*>(content_.data()),
                                    static_cast<uInt>(content_.size()));
    if (given_ >= entry_.size && checksum_ != entry_.checksum) fail();
    setg(content_.data(), content_.data(), content_.data() + content_.size());
    return traits_type::to_int_type(content_[0]);
  }

  ZipBytes zip_;
  ZipEntry entry_;
  std::uint64_t offset_ = 0;
  /// The bytes so far, as they are stored and as they are read.
  std::uint64_t taken_ = 0;
  std::uint64_t given_ = 0;
  uLong checksum_ = 0;
  z_stream stream_{};
  decltype(&::inflateEnd) end_ = &PHISTEP_ZLIB(inflateEnd);
  std::string packed_;
  std::string content_;
};

/// For each name, a function that opens a stream of its bytes.
using NamedStreams = std::map<std::string, std::function<std::unique_ptr<std::streambuf>()>>;

/// The entries of the archive, named without the ending .npy.
NamedStreams read_npz_directory(const std::string& path) {
  ZipBytes zip(path);
  // The last record may be followed by a comment.
  const std::uint64_t tail_size = std::min<std::uint64_t>(zip.size(), 22 + UINT16_MAX);
  const std::string tail = zip.at(zip.size() - tail_size, tail_size);
  const std::size_t last = tail.rfind("PK\5\6");
  if (last == std::string::npos) zip.fail();
  std::uint64_t count = zip.get(tail, last + 10, 2);
  std::uint64_t offset = zip.get(tail, last + 16, 4);
  if (last >= 20 && tail.compare(last - 20, 4, "PK\6\7") == 0) {
    const std::string wide = zip.record(zip.get(tail, last - 12, 8), 56, "PK\6\6");
    count = zip.get(wide, 32, 8);
    offset = zip.get(wide, 48, 8);
  }
  NamedStreams entries;
  for (; count > 0; --count) {
    const std::string header = zip.record(offset, 46, "PK\1\2");
    const std::size_t name_size = zip.get(header, 28, 2);
    const std::size_t extra_size = zip.get(header, 30, 2);
    offset += header.size();
    std::string name = zip.at(offset, name_size);
    if (name.ends_with(".npy")) name.resize(name.size() - 4);
    const ZipEntry entry = entry_of(zip, header, zip.at(offset + name_size, extra_size));
    entries[name] = [path, entry] { return std::make_unique<ZipEntryBuffer>(path, entry); };
    offset += name_size + extra_size + zip.get(header, 32, 2);
  }
  return entries;
}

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

#undef PHISTEP_ZLIB
