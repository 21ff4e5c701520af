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

class ZipBytes {
 public:
  explicit ZipBytes(const std::string& path)
      : path_(path), input_(open_input(path)), size_(std::filesystem::file_size(path)) {}

  [[noreturn]] void fail() const {
    throw InputError(quote(path_) + " is not a complete .npz file");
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

  /// A little-endian number in a record.
  template <class Number>
  Number get(std::string_view bytes, std::size_t offset) const {
    if (offset + sizeof(Number) > bytes.size()) fail();
    std::uint64_t number = 0;
    for (std::size_t i = sizeof(Number); i-- > 0;) {
      number = number << 8U | static_cast<unsigned char>(bytes[offset + i]);
    }
    return static_cast<Number>(number);
  }

 private:
  std::string path_;
  std::ifstream input_;
  std::uint64_t size_;
};

/// The extra field 1 holds those numbers whose 32 bits are all set, in this order.
void widen_zip_entry(const ZipBytes& zip, std::string_view extra, ZipEntry& entry) {
  for (std::size_t at = 0; at + 4 <= extra.size();
       at += 4 + zip.get<std::uint16_t>(extra, at + 2)) {
    if (zip.get<std::uint16_t>(extra, at) != 1) continue;
    std::size_t next = at + 4;
    for (std::uint64_t* number : {&entry.size, &entry.stored_size, &entry.header_offset}) {
      if (*number != UINT32_MAX) continue;
      *number = zip.get<std::uint64_t>(extra, next);
      next += 8;
    }
  }
}

class ZipEntryBuffer final : public std::streambuf {
 public:
  ZipEntryBuffer(const std::string& path, const ZipEntry& entry)
      : path_(path), zip_(path), entry_(entry) {
    if (entry.method != 0 && entry.method != Z_DEFLATED) {
      throw InputError(quote(path) + " is compressed in a way that numpy.savez_compressed is not");
    }
    const std::string header = zip_.record(entry.header_offset, 30, "PK\3\4");
    offset_ = entry.header_offset + header.size() + zip_.get<std::uint16_t>(header, 26) +
              zip_.get<std::uint16_t>(header, 28);
    if (PHISTEP_ZLIB(inflateInit2_)(&stream_, -MAX_WBITS, ZLIB_VERSION, sizeof stream_) != Z_OK) {
      throw std::bad_alloc();
    }
  }
  ZipEntryBuffer(const ZipEntryBuffer&) = delete;
  ZipEntryBuffer& operator=(const ZipEntryBuffer&) = delete;
  ~ZipEntryBuffer() override { end_(&stream_); }

 private:
  static constexpr std::uint64_t piece = 1 << 16;

  [[noreturn]] void fail() const { throw InputError(quote(path_) + " is damaged"); }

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

  std::string path_;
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

std::vector<ZipEntry> read_zip_directory(const std::string& path) {
  ZipBytes zip(path);
  // The last record may be followed by a comment.
  const std::uint64_t tail_size = std::min<std::uint64_t>(zip.size(), 22 + UINT16_MAX);
  const std::string tail = zip.at(zip.size() - tail_size, tail_size);
  const std::size_t last = tail.rfind("PK\5\6");
  if (last == std::string::npos) zip.fail();
  std::uint64_t count = zip.get<std::uint16_t>(tail, last + 10);
  std::uint64_t offset = zip.get<std::uint32_t>(tail, last + 16);
  if (last >= 20 && tail.compare(last - 20, 4, "PK\6\7") == 0) {
    const std::string wide = zip.record(zip.get<std::uint64_t>(tail, last - 12), 56, "PK\6\6");
    count = zip.get<std::uint64_t>(wide, 32);
    offset = zip.get<std::uint64_t>(wide, 48);
  }
  std::vector<ZipEntry> entries;
  while (entries.size() < count) {
    const std::string header = zip.record(offset, 46, "PK\1\2");
    const std::size_t name_size = zip.get<std::uint16_t>(header, 28);
    const std::size_t extra_size = zip.get<std::uint16_t>(header, 30);
    offset += header.size();
    entries.push_back({.name = zip.at(offset, name_size),
                       .method = zip.get<std::uint16_t>(header, 10),
                       .checksum = zip.get<std::uint32_t>(header, 16),
                       .size = zip.get<std::uint32_t>(header, 24),
                       .stored_size = zip.get<std::uint32_t>(header, 20),
                       .header_offset = zip.get<std::uint32_t>(header, 42)});
    widen_zip_entry(zip, zip.at(offset + name_size, extra_size), entries.back());
    offset += name_size + extra_size + zip.get<std::uint16_t>(header, 32);
  }
  return entries;
}

std::unique_ptr<std::streambuf> open_zip_entry(const std::string& path, const ZipEntry& entry) {
  return std::make_unique<ZipEntryBuffer>(path, entry);
}

}  // namespace phistep::detail::file

#undef PHISTEP_ZLIB
