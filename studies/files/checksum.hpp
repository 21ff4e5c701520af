#pragma once

#include <phistep/support/files/file.hpp>

#include <cstdint>
#include <string_view>

namespace phistep::studies {

/// The CRC-32 of `bytes`, or of earlier bytes with the checksum `before` followed by them.
std::uint32_t checksum(std::string_view bytes, std::uint32_t before = 0);
/// The same of `count` bytes of a file, read in pieces.
std::uint32_t checksum(const detail::File& file, std::uint64_t offset, std::uint64_t count,
                       std::uint32_t before = 0);

}  // namespace phistep::studies
