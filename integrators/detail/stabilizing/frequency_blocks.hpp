#pragma once

#include <phistep/support/shares.hpp>

#include <cstdint>
#include <span>
#include <vector>

namespace phistep::detail {

/// Modes of neighbouring frequency form a block, the slowest first. There are under 128.
struct FrequencyBlocks {
  std::vector<std::uint8_t> block_of;
  /// The highest in each block.
  std::vector<double> frequencies;
};

/// A symmetric solution leaves modes empty between its harmonics. The blocks span the gaps between
/// the modes in which the squared size of `initial` is above `populated`.
FrequencyBlocks frequency_blocks(std::span<const Complex> eigenvalues,
                                 std::span<const Complex> initial, double populated,
                                 const Share& share);

}  // namespace phistep::detail
