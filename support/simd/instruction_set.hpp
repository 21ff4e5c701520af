#pragma once

#include <cstddef>
#include <string_view>

namespace phistep::detail {

/// Each has vectors twice as wide as the one before. `narrow` is SSSE3 or NEON.
enum class InstructionSet { scalar, narrow, avx2, avx512 };

/// The widest that this processor runs, unless the variable PHISTEP_SIMD names a narrower one.
/// Throws InputError if that variable names none.
InstructionSet instruction_set();

std::string_view name_of(InstructionSet set);

/// The doubles in one vector.
constexpr std::size_t lanes_of(InstructionSet set) {
  return std::size_t{1} << static_cast<unsigned>(set);
}
inline constexpr std::size_t most_lanes = lanes_of(InstructionSet::avx512);

/// `count` rounded up to whole packs of any instruction set.
constexpr std::size_t whole_packs(std::size_t count) {
  return (count + most_lanes - 1) / most_lanes * most_lanes;
}

// A pack is one vector of real parts and one of imaginary parts. Sorting (re, im) pairs into that
// form is cheapest if the two halves of the numbers take turns in the lanes.

constexpr std::size_t number_in_lane(std::size_t lane, std::size_t lanes) {
  return lane % 2 * (lanes / 2) + lane / 2;
}
constexpr std::size_t lane_of_number(std::size_t number, std::size_t lanes) {
  return 2 * number < lanes ? 2 * number : 2 * number + 1 - lanes;
}

}  // namespace phistep::detail
