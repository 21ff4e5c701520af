#pragma once

#include <phistep/support/arithmetic.hpp>

#include <span>

namespace phistep::detail {

/// out = by * in + addend. `addend` may be null, and `out` may be either of the two.
void multiply_add(const Multiplication& by, const Complex* in, const Complex* addend,
                  std::span<Complex> out);

/// Infinite if it overflows. It is cheap enough for every step.
double sum_of_squares(std::span<const Complex> values);

/// False for NaN, infinity and values so near overflow that a sum of them may not be finite.
bool is_bounded(std::span<const Complex> values);

/// The Euclidean norm, also where the squares would overflow or vanish.
double euclidean_norm(std::span<const Complex> values);

/// The maximum norm. It passes over NaN.
double largest_size(std::span<const Complex> values);

}  // namespace phistep::detail
