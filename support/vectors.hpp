#pragma once

#include <phistep/support/arithmetic.hpp>
#include <phistep/support/ranks.hpp>

#include <span>

namespace phistep::detail {

/// out = by * in + addend. `addend` may be null, and `out` may be either of the two.
void multiply_add(const Multiplication& by, const Complex* in, const Complex* addend,
                  std::span<Complex> out);

/// Infinite if it overflows. It is cheap enough for every step.
double sum_of_squares(std::span<const Complex> values);

// With `ranks`, these three are collective, and are of the values of all.

/// False for NaN, infinity and values so near overflow that a sum of them may not be finite.
bool is_bounded(std::span<const Complex> values, const Ranks& ranks = {});

/// The Euclidean norm, also where the squares would overflow or vanish.
double euclidean_norm(std::span<const Complex> values, const Ranks& ranks = {});

/// The maximum norm. It passes over NaN.
double largest_size(std::span<const Complex> values, const Ranks& ranks = {});
/// That of b - a.
double largest_difference(std::span<const Complex> a, std::span<const Complex> b,
                          const Ranks& ranks);

}  // namespace phistep::detail
