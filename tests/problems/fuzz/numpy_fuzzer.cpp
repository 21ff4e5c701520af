// Reads each input as an .npz archive if it starts like one, and otherwise as an .npy file.

#include <phistep/tests/problems/fuzz/data_file.hpp>

#include <zlib.h>

#include <cstring>

namespace {

/// Otherwise a changed array would never get past the checksum of its entry.
void mend_checksums(std::string& zip) {
  const auto number = [&](std::size_t at, std::size_t bytes) {
    std::size_t value = 0;
    if (at + bytes <= zip.size()) std::memcpy(&value, &zip[at], bytes);
    return value;
  };
  for (std::size_t entry = zip.find("PK\1\2"); entry != std::string::npos;
       entry = zip.find("PK\1\2", entry + 1)) {
    const bool is_compressed = number(entry + 10, 2) != 0;
    const std::size_t size = number(entry + 20, 4);
    const std::size_t header = number(entry + 42, 4);
    const std::size_t first = header + 30 + number(header + 26, 2) + number(header + 28, 2);
    if (is_compressed || entry + 46 > zip.size() || first + size > zip.size()) continue;
    const uLong checksum = crc32_z(0, reinterpret_cast<const Bytef*>(&zip[first]), size);
    std::memcpy(&zip[entry + 16], &checksum, 4);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string bytes(data, data + size);
  const bool is_archive = bytes.starts_with("PK");
  if (is_archive) mend_checksums(bytes);
  const phistep::test::FuzzedFile file(bytes, is_archive ? ".npz" : ".npy");
  phistep::test::read_on_grids(file.path());
  return 0;
}
