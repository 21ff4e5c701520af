#pragma once

#include <phistep/support/complex.hpp>

#include <span>

namespace phistep::detail {

/// False for NaN, infinity and values so near overflow that a sum of them may not be finite.
bool is_bounded(std::span<const Complex> values);

/// The Euclidean norm, also where the squares would overflow or vanish.
double euclidean_norm(std::span<const Complex> values);

/// The maximum norm. It passes over NaN.
double largest_size(std::span<const Complex> values);

}  // namespace phistep::detail
