#include <phistep/arrays/reading/same_copies.hpp>
#include <phistep/support/files/file.hpp>
#include <phistep/support/hash.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include <functional>

namespace phistep::detail::file {

void require_same_digest(const std::filesystem::path& path, std::uint64_t digest,
                         const Ranks& ranks) {
  const int other = ranks.max(digest == ranks.from_leader(digest) ? 0 : ranks.rank());
  if (other == 0) return;
  throw InputError(
      fmt::format("ranks 0 and {} find different data in {}; give all the same, or set "
                  "PHISTEP_MPI=off to run independent copies",
                  other, quote_path(path)));
}

void require_same_bytes(const std::filesystem::path& path, const Ranks& ranks) {
  if (ranks.is_alone()) return;
  const File copy(::open(path.c_str(), O_RDONLY | O_CLOEXEC), path);
  struct stat status {};
  if (::fstat(copy.descriptor(), &status) != 0) throw_file_error("read", path);
  // One file on a shared disk need not be read through.
  const std::uint64_t identity = scramble(scramble(status.st_ino) + copy.size()) +
                                 std::filesystem::last_write_time(path).time_since_epoch().count();
  if (ranks.all(identity == ranks.from_leader(identity))) return;
  constexpr std::size_t piece = 1 << 20;
  std::uint64_t digest = 0;
  for (std::uint64_t done = 0, size = copy.size(); done < size; done += piece) {
    digest = scramble(digest + std::hash<std::string>{}(copy.read(done, piece)));
  }
  require_same_digest(path, digest, ranks);
}

}  // namespace phistep::detail::file
