#pragma once

#include <phistep/studies/files/binary.hpp>
#include <phistep/support/shares.hpp>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace phistep::studies {

/// Another process holds the lock.
struct FileInUse : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// An append-only file: a heading line, then records that each carry their length and checksum.
/// It is locked while open, and removed on closing if it is empty.
class Journal {
 public:
  /// Opens or creates it. Throws, and changes nothing, if another process has it open or if the
  /// file does not begin with `heading`.
  Journal(const std::filesystem::path& path, std::string heading);
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  ~Journal();

  /// Tells `visit` where in file() each sound record within the first `limit` bytes has its
  /// content, up to the first that is not sound. Returns where they end.
  std::uint64_t scan(const std::function<void(detail::Stretch content)>& visit,
                     std::uint64_t limit = UINT64_MAX) const;
  void append(std::string_view record);
  /// Appends one record, made of all the bytes that `write` gives its sink.
  void append_pieces(const std::function<void(const ByteSink&)>& write);
  /// Drops what follows `end`, a value of size() or scan().
  void truncate(std::uint64_t end) { file_.truncate(end); }
  void sync() const { file_.sync(); }
  std::uint64_t size() const { return file_.size(); }
  const detail::File& file() const { return file_; }
  const std::filesystem::path& path() const { return file_.name(); }

 private:
  std::string heading_;
  detail::File file_;
};

}  // namespace phistep::studies
