#include <phistep/integrators/error.hpp>
#include <phistep/studies/files/binary.hpp>
#include <phistep/studies/files/checksum.hpp>
#include <phistep/studies/files/journal.hpp>
#include <phistep/support/files/atomic_file.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <thread>
#include <utility>

namespace phistep::studies {
namespace {

/// The length and the checksum that precede a record.
constexpr std::size_t record_prefix_size = 16;

bool still_at_its_path(const detail::File& file) {
  struct stat opened {};
  struct stat named {};
  return ::fstat(file.descriptor(), &opened) == 0 && ::stat(file.name().c_str(), &named) == 0 &&
         opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

detail::File open_locked(const std::filesystem::path& path) {
  // A process that has just been killed takes a moment to let go.
  for (int attempt = 0; attempt < 30; ++attempt) {
    const int descriptor = ::open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0) detail::throw_file_error("write", path);
    detail::File file(descriptor, path);
    // Some cluster file systems have no locks; there we go without.
    const bool taken = ::flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (!taken && still_at_its_path(file)) return file;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  throw FileInUse(detail::quote_path(path) + " is in use by another phistep that is still running");
}

}  // namespace

Journal::Journal(const std::filesystem::path& path, std::string heading)
    : heading_(std::move(heading) + '\n') {
  if (detail::is_stream(path)) {
    throw InputError(detail::quote_path(path) + " must be a regular file");
  }
  file_ = open_locked(detail::follow_links(path));
  if (!heading_.starts_with(file_.read(0, heading_.size()))) {
    throw InputError(
        fmt::format("{} does not begin with \"{}\": it is damaged, or another kind of file",
                    detail::quote_path(path), heading_.substr(0, heading_.size() - 1)));
  }
}

Journal::~Journal() {
  std::error_code error;
  if (still_at_its_path(file_) && std::filesystem::file_size(path(), error) == 0) {
    ::unlink(path().c_str());
  }
}

std::uint64_t Journal::scan(const std::function<void(detail::Stretch)>& visit,
                            std::uint64_t limit) const {
  limit = std::min(limit, size());
  if (limit < heading_.size()) return 0;
  std::uint64_t end = heading_.size();
  while (limit - end >= record_prefix_size) {
    const std::string prefix = file_.read(end, record_prefix_size);
    Decoder fields(prefix);
    const std::uint64_t length = fields.count();
    if (length == 0 || length > limit - end - record_prefix_size) break;
    if (checksum(file_, end + record_prefix_size, length) != fields.count()) break;
    visit({end + record_prefix_size, length});
    end += record_prefix_size + length;
  }
  return end;
}

void Journal::append(std::string_view record) {
  append_pieces([record](const ByteSink& sink) { sink(record); });
}

void Journal::append_pieces(const std::function<void(const ByteSink&)>& write) {
  if (size() == 0) file_.write(0, heading_);
  const std::uint64_t start = size();
  std::uint64_t length = 0;
  std::uint32_t sum = 0;
  write([&](std::string_view bytes) {
    file_.write(start + record_prefix_size + length, bytes);
    length += bytes.size();
    sum = checksum(bytes, sum);
  });
  // Until now the length reads as 0, which no sound record has.
  file_.write(start, Encoder().put(length, std::uint64_t{sum}).bytes());
}

}  // namespace phistep::studies
