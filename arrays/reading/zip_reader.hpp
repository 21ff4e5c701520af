#pragma once

// Reads ZIP archives, with ZIP64. Debian's minizip 1.1 cannot: it passes over the 64-bit sizes and
// offsets, which NumPy writes from 2 GiB on.

#include <cstdint>
#include <memory>
#include <streambuf>
#include <string>
#include <vector>

namespace phistep::detail::file {

struct ZipEntry {
  std::string name;
  std::uint16_t method = 0;
  std::uint32_t checksum = 0;
  std::uint64_t size = 0;
  std::uint64_t stored_size = 0;
  std::uint64_t header_offset = 0;
};

/// Throws InputError if the file is not a complete archive.
std::vector<ZipEntry> read_zip_directory(const std::string& path);

/// Streams an entry. If the entry is damaged, reading throws InputError before it reaches the end.
std::unique_ptr<std::streambuf> open_zip_entry(const std::string& path, const ZipEntry& entry);

}  // namespace phistep::detail::file
