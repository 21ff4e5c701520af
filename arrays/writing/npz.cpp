#include <phistep/arrays/writing/npz.hpp>

#include <fmt/format.h>
#include <minizip/zip.h>

#include <stdexcept>
#include <utility>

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

bool is_npz(const std::filesystem::path& path) {
  return detail::lowercase_suffix(path) == ".npz";
}

NpzWriter::NpzWriter(const std::filesystem::path& path)
    : output_(path, detail::Streaming::on_commit) {
  zlib_filefunc64_def calls{};
  calls.opaque = this;
  calls.zopen64_file = [](void* self, const void*, int) { return self; };
  calls.zwrite_file = [](void* self, void*, const void* bytes, uLong size) -> uLong {
    return static_cast<NpzWriter*>(self)->put({static_cast<const char*>(bytes), size});
  };
  calls.ztell64_file = [](void* self, void*) -> ZPOS64_T {
    return static_cast<NpzWriter*>(self)->position_;
  };
  calls.zseek64_file = [](void* self, void*, ZPOS64_T offset, int origin) -> long {
    if (origin != ZLIB_FILEFUNC_SEEK_SET) return -1;
    static_cast<NpzWriter*>(self)->position_ = offset;
    return 0;
  };
  calls.zclose_file = calls.zerror_file = [](void*, void*) { return 0; };
  zip_ = zipOpen2_64("", APPEND_STATUS_CREATE, nullptr, &calls);
  check(zip_ != nullptr ? ZIP_OK : ZIP_INTERNALERROR);
}

NpzWriter::~NpzWriter() {
  if (zip_ != nullptr) zipClose(zip_, nullptr);
}

void NpzWriter::add(const NamedArray& array) {
  begin_array(array.name, Type::float64);
  append(array.values);
  end_array(array.shape);
}

void NpzWriter::begin_array(const std::string& name, Type type) {
  zip_fileinfo info{};  // A fixed date keeps the bytes repeatable.
  info.tmz_date.tm_mday = 1;
  info.tmz_date.tm_year = 1980;
  // A raw entry lets us give the checksum ourselves.
  check(zipOpenNewFileInZip2_64(zip_, (name + ".npy").c_str(), &info, nullptr, 0, nullptr, 0,
                                nullptr,
                                /*method=*/0, /*level=*/0, /*raw=*/1, /*zip64=*/1));
  entry_ = {type, position_};
  check(zipWriteInFileInZip(zip_, std::string(npy_header_size, ' ').data(), npy_header_size));
}

void NpzWriter::append(std::span<const double> values) {
  const std::string_view bytes = detail::bytes_of(values);
  entry_.body_size += bytes.size();
  for (std::size_t done = 0; done < bytes.size(); done += copy_size) {
    const auto piece = bytes.substr(done, copy_size);
    entry_.body_checksum = crc32_of(piece, entry_.body_checksum);
    check(zipWriteInFileInZip(zip_, piece.data(), static_cast<unsigned>(piece.size())));
  }
}

void NpzWriter::end_array(std::span<const std::size_t> shape) {
  const std::string header = npy_header(entry_.type, shape);
  const auto whole =
      crc32_combine(crc32_of(header), entry_.body_checksum, static_cast<z_off_t>(entry_.body_size));
  check(zipCloseFileInZipRaw64(zip_, header.size() + entry_.body_size, whole));
  output_.file().write(entry_.header_position, header);
}

void NpzWriter::commit(const std::string& comment) {
  check(zipClose(std::exchange(zip_, nullptr), comment.c_str()));
  output_.commit();
}

// An exception must not pass through minizip, which is C.
std::size_t NpzWriter::put(std::string_view bytes) noexcept {
  try {
    output_.file().write(position_, bytes);
  } catch (...) {
    failure_ = std::current_exception();
    return 0;
  }
  position_ += bytes.size();
  return bytes.size();
}

void NpzWriter::check(int status) const {
  if (failure_) std::rethrow_exception(failure_);
  if (status != ZIP_OK) detail::throw_file_error("write", output_.file().name(), EIO);
}

void write_npz(const std::filesystem::path& path, std::span<const NamedArray> arrays) {
  NpzWriter writer(path);
  for (const NamedArray& array : arrays) writer.add(array);
  writer.commit();
}

}  // namespace phistep::studies
