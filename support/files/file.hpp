#pragma once

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>

namespace phistep::detail {

/// A path for a message: in quotes, on one line, and never cut.
std::string quote_path(const std::filesystem::path& path);

/// Such as ".csv".
std::string lowercase_suffix(const std::filesystem::path& path);

/// Throws std::system_error: "cannot <action> 'path': <cause>".
[[noreturn]] void throw_file_error(std::string_view action, const std::filesystem::path& path,
                                   int code = errno);

/// An open file descriptor. Unlike a stream it reports every failure, with its cause and `name`.
class File {
 public:
  File() = default;
  /// Takes over `descriptor`. A negative one makes a closed file.
  File(int descriptor, std::filesystem::path name);
  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  ~File();

  bool is_open() const { return descriptor_ >= 0; }
  int descriptor() const { return descriptor_; }
  const std::filesystem::path& name() const { return name_; }
  std::uint64_t size() const;

  /// Fewer than `count` bytes only at the end of the file.
  std::string read(std::uint64_t offset, std::size_t count) const;
  void write(std::string_view bytes) const;
  void write(std::uint64_t offset, std::string_view bytes) const;
  void truncate(std::uint64_t size) const;
  /// Returns once the disk has what was written.
  void sync() const;

 private:
  int descriptor_ = -1;
  std::filesystem::path name_;
};

template <class T>
std::string_view bytes_of(std::span<const T> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

}  // namespace phistep::detail
