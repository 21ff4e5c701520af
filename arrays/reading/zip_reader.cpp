#include <phistep/arrays/reading/zip_reader.hpp>
#include <phistep/support/error.hpp>
#include <phistep/support/shared_library.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/text_reader.hpp>

#include <zlib.h>

#include <algorithm>
#include <filesystem>

#define PHISTEP_ZLIB(name) (*zlib_library().find<decltype(&::name)>(#name))

namespace phistep::detail::file {
namespace {

/// Loaded on demand, so that programs which use the library need not link it.
const SharedLibrary& zlib_library() {
  static const SharedLibrary loaded(PHISTEP_ZLIB_LIBRARY, ".npz files need zlib");
  return loaded;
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

}  // namespace

std::uint64_t unsigned_from(std::string_view bytes, bool big_endian) {
  std::uint64_t bits = 0;
  for (std::size_t index = 0; index < bytes.size(); ++index) {
    const char byte = bytes[big_endian ? index : bytes.size() - 1 - index];
    bits = bits << 8U | static_cast<unsigned char>(byte);
  }
  return bits;
}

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

}  // namespace phistep::detail::file

#undef PHISTEP_ZLIB
