#include <phistep/studies/files/checksum.hpp>

#include <zlib.h>

#include <algorithm>

namespace phistep::studies {

std::uint32_t checksum(std::string_view bytes, std::uint32_t before) {
  if (bytes.empty()) return before;
  return static_cast<std::uint32_t>(
      crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

std::uint32_t checksum(const detail::File& file, std::uint64_t offset, std::uint64_t count,
                       std::uint32_t before) {
  constexpr std::uint64_t piece = 1 << 20;
  for (std::uint64_t done = 0; done < count; done += piece) {
    before = checksum(file.read(offset + done, std::min(piece, count - done)), before);
  }
  return before;
}

}  // namespace phistep::studies
