#include <phistep/arrays/writing/npz.hpp>
#include <phistep/support/files/atomic_file.hpp>

#include <fmt/format.h>
#include <minizip/zip.h>

#include <exception>
#include <stdexcept>

namespace phistep::studies {
namespace {

/// Every .npy header is padded to this length, so that it can be filled in after the numbers.
constexpr std::size_t npy_header_size = 128;
constexpr std::size_t copy_size = std::size_t{1} << 20;

uLong crc32_of(std::string_view bytes, uLong before = 0) {
  return crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

std::string npy_header(NpzWriter::Type type, std::span<const std::size_t> shape) {
  std::string extents;
  for (const std::size_t extent : shape) extents += fmt::format("{},", extent);
  std::string header("\x93NUMPY\x01\x00\x00\x00", 10);
  header[8] = static_cast<char>(npy_header_size - header.size());
  header += fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': ({})}}",
                        type == NpzWriter::Type::float64 ? "<f8" : "<c16", extents);
  if (header.size() >= npy_header_size) throw std::length_error("an array has too many axes");
  header.resize(npy_header_size - 1, ' ');
  return header + '\n';
}

}  // namespace

/// A zip file of uncompressed entries, each of which begins with a header that is written last.
class NpzWriter::Archive {
 public:
  explicit Archive(const std::filesystem::path& path)
      : output_(path, detail::Streaming::on_commit) {
    zlib_filefunc64_def calls{};
    calls.opaque = this;
    calls.zopen64_file = [](void* self, const void*, int) { return self; };
    calls.zwrite_file = [](void* self, void*, const void* bytes, uLong size) {
      return static_cast<Archive*>(self)->put({static_cast<const char*>(bytes), size});
    };
    calls.ztell64_file = [](void* self, void*) -> ZPOS64_T {
      return static_cast<Archive*>(self)->position_;
    };
    calls.zseek64_file = [](void* self, void*, ZPOS64_T offset, int origin) -> long {
      if (origin != ZLIB_FILEFUNC_SEEK_SET) return -1;
      static_cast<Archive*>(self)->position_ = offset;
      return 0;
    };
    calls.zclose_file = calls.zerror_file = [](void*, void*) { return 0; };
    zip_ = zipOpen2_64("", APPEND_STATUS_CREATE, nullptr, &calls);
    check(zip_ != nullptr ? ZIP_OK : ZIP_INTERNALERROR);
  }
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;
  ~Archive() {
    if (zip_ != nullptr) zipClose(zip_, nullptr);
  }

  void begin_entry(const std::string& name) {
    zip_fileinfo info{};  // A fixed date keeps the bytes repeatable.
    info.tmz_date.tm_mday = 1;
    info.tmz_date.tm_year = 1980;
    // A raw entry lets us give the checksum ourselves.
    check(zipOpenNewFileInZip2_64(zip_, name.c_str(), &info, nullptr, 0, nullptr, 0, nullptr,
                                  /*method=*/0, /*level=*/0, /*raw=*/1, /*zip64=*/1));
    header_position_ = position_;
    write(std::string(npy_header_size, ' '));
    body_size_ = 0;
    body_checksum_ = 0;
  }

  void write(std::string_view bytes) {
    body_size_ += bytes.size();
    for (std::size_t done = 0; done < bytes.size(); done += copy_size) {
      const auto piece = bytes.substr(done, copy_size);
      body_checksum_ = crc32_of(piece, body_checksum_);
      check(zipWriteInFileInZip(zip_, piece.data(), static_cast<unsigned>(piece.size())));
    }
  }

  void end_entry(std::string_view header) {
    const auto whole =
        crc32_combine(crc32_of(header), body_checksum_, static_cast<z_off_t>(body_size_));
    check(zipCloseFileInZipRaw64(zip_, header.size() + body_size_, whole));
    output_.file().write(header_position_, header);
  }

  void commit(const std::string& comment) {
    const int status = zipClose(zip_, comment.c_str());
    zip_ = nullptr;
    check(status);
    output_.commit();
  }

 private:
  // An exception must not pass through minizip, which is C.
  uLong put(std::string_view bytes) noexcept {
    try {
      output_.file().write(position_, bytes);
    } catch (...) {
      failure_ = std::current_exception();
      return 0;
    }
    position_ += bytes.size();
    return bytes.size();
  }

  void check(int status) const {
    if (failure_) std::rethrow_exception(failure_);
    if (status != ZIP_OK) detail::throw_file_error("write", output_.file().name(), EIO);
  }

  /// Zip files are written out of order, so a stream gets one only when it is whole.
  detail::AtomicFile output_;
  zipFile zip_ = nullptr;
  std::exception_ptr failure_;
  std::uint64_t position_ = 0;
  std::uint64_t header_position_ = 0;
  std::uint64_t body_size_ = 0;
  uLong body_checksum_ = 0;
};

bool is_npz(const std::filesystem::path& path) {
  return detail::lowercase_suffix(path) == ".npz";
}

NpzWriter::NpzWriter(const std::filesystem::path& path)
    : archive_(std::make_unique<Archive>(path)) {}

NpzWriter::~NpzWriter() = default;

void NpzWriter::add(const NamedArray& array) {
  begin_array(array.name, Type::float64);
  append(array.values);
  end_array(array.shape);
}

void NpzWriter::begin_array(const std::string& name, Type type) {
  type_ = type;
  archive_->begin_entry(name + ".npy");
}

void NpzWriter::append(std::span<const double> values) {
  archive_->write(detail::bytes_of(values));
}

void NpzWriter::end_array(std::span<const std::size_t> shape) {
  archive_->end_entry(npy_header(type_, shape));
}

void NpzWriter::commit(const std::string& comment) {
  archive_->commit(comment);
}

void write_npz(const std::filesystem::path& path, std::span<const NamedArray> arrays) {
  NpzWriter writer(path);
  for (const NamedArray& array : arrays) writer.add(array);
  writer.commit();
}

}  // namespace phistep::studies
