#pragma once

#include <cstdint>

namespace phistep::detail {

/// The finalizer of SplitMix64 (Steele, Lea and Flood 2014). Stored fingerprints depend on it.
constexpr std::uint64_t scramble(std::uint64_t bits) {
  bits = (bits ^ bits >> 30U) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ bits >> 27U) * 0x94D049BB133111EBU;
  return bits ^ bits >> 31U;
}

}  // namespace phistep::detail
