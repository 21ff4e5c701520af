#pragma once

#include <phistep/integrators/system.hpp>

#include <span>

namespace phistep::detail {

/// False for NaN, infinity and values so near overflow that a sum of them may not be finite.
bool is_bounded(std::span<const Complex> values);

/// The Euclidean norm, also where the squares would overflow or vanish.
double euclidean_norm(std::span<const Complex> values);

/// Throws InputError unless the system has unknowns, a bounded L and an N.
void require_usable(const System& system);
/// Throws InputError unless `state` is bounded and has `size` entries.
void require_state(std::span<const Complex> state, std::size_t size);

}  // namespace phistep::detail
