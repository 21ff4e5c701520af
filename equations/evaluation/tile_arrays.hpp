#pragma once

// Arrays in the order and form of a TiledTransform's tiles, for what does not come from a
// transform.

#include <phistep/spectral/tiled_transform.hpp>
#include <phistep/spectral/transform.hpp>

#include <cstddef>
#include <span>
#include <vector>

namespace phistep::detail::equations {

/// `field` has the grid's order. Its imaginary parts are dropped if it is `real`.
spectral::Values in_tile_order(const spectral::TiledTransform& transform, std::size_t lanes,
                               Vector field, bool real);

/// The reverse, for real values.
std::vector<double> in_grid_order(const spectral::TiledTransform& transform,
                                  std::span<const double> values);

/// The points of the last tile that only pad it.
std::vector<std::size_t> padding_of(const spectral::TiledTransform& transform);

/// Halving keeps its rounding errors like those of a transform.
Complex pairwise_sum(std::span<const double> values, std::size_t lanes, bool complex);

void fill_with(Complex value, std::span<double> values, std::size_t lanes, bool complex);

}  // namespace phistep::detail::equations
