#pragma once

#include <phistep/support/files/file.hpp>

#include <filesystem>
#include <string_view>

namespace phistep::detail {

inline constexpr const char* standard_output = "/dev/stdout";

/// When a stream, which cannot be replaced, gets what is written. Until a commit it waits in a
/// temporary file.
enum class Streaming { at_once, on_commit };

/// A file that takes the place of `path` on commit(), whole, and otherwise leaves no trace.
/// Symbolic links are followed.
class AtomicFile {
 public:
  explicit AtomicFile(const std::filesystem::path& path, Streaming streaming = Streaming::at_once);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  const File& file() const { return file_; }
  /// Where a library can open file() to write it. Not for a stream that is written at once.
  std::filesystem::path staged_path() const;
  /// Returns once the disk has both the contents and the name.
  void commit();

 private:
  void stage();
  void name_staged_file();

  File file_;
  /// Empty for a stream.
  std::filesystem::path target_;
  /// The stream that is to get the file on commit(); else empty.
  std::filesystem::path stream_;
  /// Empty while the staged file has no name.
  std::filesystem::path staged_;
};

/// Whether `path` is a device, a pipe or an open descriptor such as /dev/stdout.
bool is_stream(const std::filesystem::path& path);

/// Whether writing to one of the paths would change or mix with what the other holds.
bool same_file(const std::filesystem::path& first, const std::filesystem::path& second);

/// Where a chain of symbolic links ends, whether or not a file is there.
std::filesystem::path follow_links(const std::filesystem::path& path);

/// Makes a new or renamed file keep its name through a power loss.
void sync_folder_of(const std::filesystem::path& path);

/// Throws at once, naming the cause, if `path` could not be written. Changes nothing.
void require_writable(const std::filesystem::path& path);

/// Leaves at `path` either what was there or all of `bytes`, however the program ends.
void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace phistep::detail
