#include <phistep/equations/evaluation/kernels.hpp>
#include <phistep/equations/evaluation/tile_arrays.hpp>

#include <algorithm>
#include <array>
#include <utility>

namespace phistep::detail::equations {
namespace {

/// Calls `visit(place in tile order, index on the grid)` for the tiles from `first` on.
template <class Visit>
void for_tile_points(const spectral::TiledTransform& transform, std::size_t first,
                     const Visit& visit) {
  std::vector<std::size_t> points(transform.tile_points());
  for (std::size_t tile = first; tile < transform.tiles(); ++tile) {
    transform.points_of(tile, points.data());
    for (std::size_t i = 0; i < points.size(); ++i) visit(tile * points.size() + i, points[i]);
  }
}

}  // namespace

spectral::Values in_tile_order(const spectral::TiledTransform& transform, std::size_t lanes,
                               Vector field, bool real) {
  field = transform.from_planes(std::move(field));
  spectral::Values values(transform.tiles() * transform.tile_points() * (real ? 1 : 2));
  for_tile_points(transform, 0, [&](std::size_t place, std::size_t point) {
    if (point >= field.size()) return;
    if (!real) return put_complex(field[point], values.data(), place, lanes);
    values[place] = field[point].real();
  });
  return values;
}

std::vector<double> in_grid_order(const spectral::TiledTransform& transform,
                                  std::span<const double> values) {
  const std::size_t points = transform.points();
  std::vector<double> field(points);
  for_tile_points(transform, 0, [&](std::size_t place, std::size_t point) {
    if (point < points) field[point] = values[place];
  });
  return transform.to_planes(std::move(field));
}

std::vector<std::size_t> padding_of(const spectral::TiledTransform& transform) {
  const std::size_t points = transform.points();
  std::vector<std::size_t> padding;
  for_tile_points(transform, transform.tiles() - 1, [&](std::size_t place, std::size_t point) {
    if (point >= points) padding.push_back(place % transform.tile_points());
  });
  return padding;
}

Complex pairwise_sum(std::span<const double> values, std::size_t lanes, bool complex) {
  constexpr std::size_t columns = 2 * most_lanes;
  if (values.size() > 32 * columns) {
    const std::size_t half = values.size() / columns / 2 * columns;
    return pairwise_sum(values.first(half), lanes, complex) +
           pairwise_sum(values.subspan(half), lanes, complex);
  }
  std::array<double, columns> sums{};
  for (; values.size() >= columns; values = values.subspan(columns)) {
    for (std::size_t i = 0; i < columns; ++i) sums[i] += values[i];
  }
  Complex total;
  for (std::size_t i = 0; i < columns; ++i) {
    const double sum = sums[i] + (i < values.size() ? values[i] : 0);
    total += complex && (i & lanes) != 0 ? Complex(0, sum) : Complex(sum);
  }
  return total;
}

void fill_with(Complex value, std::span<double> values, std::size_t lanes, bool complex) {
  std::ranges::fill(values, value.real());
  for (std::size_t i = lanes; complex && i < values.size(); i += 2 * lanes) {
    std::fill_n(&values[i], lanes, value.imag());
  }
}

}  // namespace phistep::detail::equations
