#pragma once

#include <cstdint>
#include <string_view>

namespace phistep::studies {

/// The CRC-32 of `bytes`, or of earlier bytes with the checksum `before` followed by them.
std::uint32_t checksum(std::string_view bytes, std::uint32_t before = 0);

}  // namespace phistep::studies
