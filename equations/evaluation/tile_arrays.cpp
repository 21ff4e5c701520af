#include <phistep/equations/evaluation/kernels.hpp>
#include <phistep/equations/evaluation/tile_arrays.hpp>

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
                               std::span<const Complex> field, bool real) {
  spectral::Values values(transform.tiles() * transform.tile_points() * (real ? 1 : 2));
  for_tile_points(transform, 0, [&](std::size_t place, std::size_t point) {
    if (point >= field.size()) return;
    if (!real) return put_complex(field[point], values.data(), place, lanes);
    values[place] = field[point].real();
  });
  return values;
}

std::vector<double> in_grid_order(const spectral::TiledTransform& transform,
                                  std::span<const double> values, std::size_t points) {
  std::vector<double> field(points);
  for_tile_points(transform, 0, [&](std::size_t place, std::size_t point) {
    if (point < points) field[point] = values[place];
  });
  return field;
}

std::vector<std::size_t> padding_of(const spectral::TiledTransform& transform, std::size_t points) {
  std::vector<std::size_t> padding;
  for_tile_points(transform, transform.tiles() - 1, [&](std::size_t place, std::size_t point) {
    if (point >= points) padding.push_back(place % transform.tile_points());
  });
  return padding;
}

Complex pairwise_sum(std::span<const double> values, std::size_t lanes, std::size_t width) {
  if (values.size() > 32 * width) {
    const std::size_t half = values.size() / width / 2 * width;
    return pairwise_sum(values.first(half), lanes, width) +
           pairwise_sum(values.subspan(half), lanes, width);
  }
  Complex total;
  for (std::size_t lane = 0; lane < width; ++lane) {
    double sum = 0;
    for (std::size_t i = lane; i < values.size(); i += width) sum += values[i];
    total += lane < lanes ? Complex(sum) : Complex(0, sum);
  }
  return total;
}

}  // namespace phistep::detail::equations
