#include <phistep/support/files/file.hpp>

#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <bit>
#include <cctype>
#include <system_error>
#include <utility>

namespace phistep::detail {

static_assert(std::endian::native == std::endian::little, "the binary formats are little-endian");

void throw_file_error(std::string_view action, const std::filesystem::path& path, int code) {
  throw std::system_error(code, std::generic_category(),
                          fmt::format("cannot {} {}", action, quote_path(path)));
}

std::string quote_path(const std::filesystem::path& path) {
  std::string text = path;
  for (char& letter : text) {
    if (static_cast<unsigned char>(letter) < ' ') letter = '?';
  }
  return "'" + text + "'";
}

std::string lowercase_suffix(const std::filesystem::path& path) {
  std::string suffix = path.extension();
  for (char& letter : suffix) {
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  return suffix;
}

File::File(int descriptor, std::filesystem::path name)
    : descriptor_(descriptor), name_(std::move(name)) {}

File::File(File&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), name_(std::move(other.name_)) {}

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(name_, other.name_);
  return *this;
}

File::~File() {
  if (is_open()) ::close(descriptor_);
}

std::uint64_t File::size() const {
  struct stat status {};
  if (::fstat(descriptor_, &status) != 0) throw_file_error("read", name_);
  return status.st_size;
}

std::string File::read(std::uint64_t offset, std::size_t count) const {
  std::string bytes(count, '\0');
  std::size_t done = 0;
  while (done < count) {
    const auto got =
        ::pread(descriptor_, &bytes[done], count - done, static_cast<off_t>(offset + done));
    if (got == 0) break;
    if (got > 0) {
      done += got;
    } else if (errno != EINTR) {
      throw_file_error("read", name_);
    }
  }
  bytes.resize(done);
  return bytes;
}

void File::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const auto written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno == EAGAIN) {  // An inherited pipe may be non-blocking.
      pollfd waiting{descriptor_, POLLOUT, 0};
      ::poll(&waiting, 1, -1);
    } else if (errno != EINTR) {
      throw_file_error("write", name_);
    }
  }
}

void File::write(std::uint64_t offset, std::string_view bytes) const {
  if (::lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET) < 0) {
    throw_file_error("write", name_);
  }
  write(bytes);
}

void File::truncate(std::uint64_t size) const {
  if (::ftruncate(descriptor_, static_cast<off_t>(size)) != 0) throw_file_error("write", name_);
}

void File::sync() const {
  // EINVAL: this kind of file has nothing to synchronize.
  if (::fsync(descriptor_) != 0 && errno != EINVAL) throw_file_error("write", name_);
}

}  // namespace phistep::detail
