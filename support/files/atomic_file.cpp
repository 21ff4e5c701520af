#include <phistep/support/files/atomic_file.hpp>
#include <phistep/support/files/temporary_file.hpp>
#include <phistep/support/platform.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <charconv>
#include <optional>
#include <random>

namespace phistep::detail {
namespace {

namespace fs = std::filesystem;

fs::path folder_of(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

/// The descriptor that a path such as /dev/fd/3 stands for.
std::optional<int> named_descriptor(const fs::path& path) {
  if (path == standard_output) return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  if (!platform::lists_descriptors(folder_of(path))) return {};
  const std::string name = path.filename();
  int descriptor = 0;
  const auto parsed = std::from_chars(name.data(), name.data() + name.size(), descriptor);
  if (parsed.ec != std::errc{} || *parsed.ptr != '\0') return {};
  return descriptor;
}

File open_stream(const fs::path& path) {
  // Opening /dev/stdout anew would lose the position that the shell's >> gave it.
  const auto inherited = named_descriptor(follow_links(path));
  const int descriptor = inherited ? ::fcntl(*inherited, F_DUPFD_CLOEXEC, 3)
                                   : ::open(path.c_str(), O_WRONLY | O_CLOEXEC | O_NOCTTY);
  if (descriptor < 0) throw_file_error("write", path);
  return {descriptor, path};
}

}  // namespace

fs::path follow_links(const fs::path& path) {
  constexpr int most_links = 40;
  fs::path end = path;
  for (int links = 0; links < most_links; ++links) {
    std::error_code not_a_link;
    const fs::path next = fs::read_symlink(end, not_a_link);
    if (not_a_link || named_descriptor(end)) return end;
    end = end.parent_path() / next;
  }
  throw_file_error("follow", path, ELOOP);
}

bool is_stream(const fs::path& path) {
  std::error_code ignored;
  return named_descriptor(follow_links(path)) || fs::is_other(path, ignored);
}

bool same_file(const fs::path& first, const fs::path& second) {
  struct stat one {};
  struct stat other {};
  if (::stat(first.c_str(), &one) == 0 && ::stat(second.c_str(), &other) == 0) {
    // Terminals and /dev/null hold nothing.
    return one.st_dev == other.st_dev && one.st_ino == other.st_ino && !S_ISCHR(one.st_mode);
  }
  const fs::path first_end = follow_links(first);
  const fs::path second_end = follow_links(second);
  std::error_code ignored;
  return first_end.filename() == second_end.filename() &&
         fs::equivalent(folder_of(first_end), folder_of(second_end), ignored);
}

AtomicFile::AtomicFile(const fs::path& path, Streaming streaming) : file_(-1, path) {
  if (is_stream(path) && streaming == Streaming::on_commit) {
    stream_ = path;
    file_ = open_nameless_temporary();
  } else if (is_stream(path)) {
    file_ = open_stream(path);
  } else {
    target_ = follow_links(path);
    stage();
  }
}

AtomicFile::~AtomicFile() {
  if (!staged_.empty()) ::unlink(staged_.c_str());
}

void AtomicFile::stage() {
  const fs::path path = file_.name();
  struct stat earlier {};
  const bool replaces = ::stat(target_.c_str(), &earlier) == 0;
  if (!replaces && (errno != ENOENT || !target_.has_filename())) throw_file_error("write", path);
  if (replaces && S_ISDIR(earlier.st_mode)) throw_file_error("write", path, EISDIR);
  if (replaces && ::access(target_.c_str(), W_OK) != 0) throw_file_error("write", path);

  int descriptor = platform::open_unnamed(folder_of(target_));
  if (descriptor < 0) {
    const fs::path name = folder_of(target_) / fmt::format(".phistep-{}-{:08x}.part", ::getpid(),
                                                           std::random_device()());
    descriptor = ::open(name.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
    if (descriptor < 0) throw_file_error("write", path);
    staged_ = name;
  }
  file_ = File(descriptor, path);
  if (replaces) ::fchmod(descriptor, earlier.st_mode & 0777);
}

// A link cannot replace a file, so the staged one needs a name to be renamed from. The name depends
// on the target alone: should a kill leave it behind, the next write clears it away.
void AtomicFile::name_staged_file() {
  const fs::path name =
      folder_of(target_) / fmt::format(".phistep-{:x}.new", fs::hash_value(target_.filename()));
  while (!platform::link_unnamed(file_.descriptor(), name)) {
    if (errno != EEXIST || ::unlink(name.c_str()) != 0) throw_file_error("write", file_.name());
  }
  staged_ = name;
}

fs::path AtomicFile::staged_path() const {
  if (!staged_.empty()) return staged_;
  const std::optional<fs::path> path = platform::reopening_path(file_.descriptor());
  if (!path) throw_file_error("write", stream_, ESPIPE);
  return *path;
}

void AtomicFile::commit() {
  if (!stream_.empty()) {
    constexpr std::size_t piece = std::size_t{1} << 20;
    const File stream = open_stream(stream_);
    for (std::uint64_t done = 0; done < file_.size(); done += piece) {
      stream.write(file_.read(done, piece));
    }
  }
  if (target_.empty()) return;
  file_.sync();
  if (staged_.empty()) name_staged_file();
  if (::rename(staged_.c_str(), target_.c_str()) != 0) throw_file_error("write", file_.name());
  staged_.clear();
  sync_folder_of(target_);
}

void sync_folder_of(const fs::path& path) {
  const File folder(::open(folder_of(path).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC), path);
  // A folder may be writable but not readable, and some file systems cannot synchronize one.
  if (folder.is_open() && ::fsync(folder.descriptor()) != 0 && (errno == EIO || errno == ENOSPC)) {
    throw_file_error("write", path);
  }
}

void require_writable(const fs::path& path) {
  if (path.empty()) throw_file_error("write", path, ENOENT);
  if (const auto descriptor = named_descriptor(follow_links(path))) {
    const int flags = ::fcntl(*descriptor, F_GETFL);
    if (flags < 0 || (flags & O_ACCMODE) == O_RDONLY) throw_file_error("write", path, EBADF);
  } else if (is_stream(path)) {
    // Opening and closing a FIFO would tell its reader that the data has ended.
    if (::access(path.c_str(), W_OK) != 0) throw_file_error("write", path);
  } else {
    const AtomicFile trial(path);
  }
}

void write_file(const fs::path& path, std::string_view bytes) {
  AtomicFile output(path);
  output.file().write(bytes);
  output.commit();
}

}  // namespace phistep::detail
