#include <phistep/spectral/detail/butterflies.hpp>
#include <phistep/spectral/detail/tilings.hpp>
#include <phistep/spectral/transform.hpp>

#include <algorithm>
#include <optional>

namespace phistep::detail::spectral {
namespace {

bool suits_butterflies(const Grid& grid, InstructionSet set) {
  const std::vector<std::size_t> shape = grid.shape();
  const std::size_t pairing = shape.size() == 1 && grid.kind() == FieldKind::real ? 2 : 1;
  // On a shorter line, one pack could hold both the highest and the lowest kept mode.
  return set != InstructionSet::scalar && shape[0] >= 16 && shape[0] % pairing == 0 &&
         Butterflies::can_transform(shape[0] / pairing, Lanes::along, set) &&
         std::all_of(shape.begin() + 1, shape.end(), [set](std::size_t points) {
           return Butterflies::can_transform(points, Lanes::across, set);
         });
}

/// AVX2 takes sizes that AVX-512 cannot. Anything narrower would lose to FFTW on such a processor.
std::optional<InstructionSet> butterfly_instructions(const Grid& grid) {
  for (const auto set : {instruction_set(), std::min(instruction_set(), InstructionSet::avx2)}) {
    if (suits_butterflies(grid, set)) return set;
  }
  return {};
}

}  // namespace

bool has_own_butterflies(const Grid& grid) {
  return butterfly_instructions(grid).has_value();
}

InstructionSet tile_instructions(const Grid& grid) {
  return butterfly_instructions(grid).value_or(instruction_set());
}

std::unique_ptr<TiledTransform> make_tiled_transform(const Grid& grid, Traffic traffic) {
  const auto make = !has_own_butterflies(grid) ? make_fftw_tiles
                    : grid.axes().size() == 1  ? make_line_tiles
                                               : make_slab_tiles;
  return make(grid, traffic, tile_instructions(grid));
}

double tiled_transform_bytes(const Grid& grid, Traffic traffic) {
  const double field = static_cast<double>(grid.values()) * sizeof(double);
  const auto fields = static_cast<double>(traffic.inputs + traffic.outputs);
  if (!has_own_butterflies(grid)) return Transform::bytes(grid) + fields * field;
  // The twiddles of a line take as much as one field, and those that pair real values another.
  if (grid.axes().size() == 1) return (fields + 2) * field;
  const AxisModes last = grid.last_modes();
  const std::size_t slab_points = grid.point_share().total / last.points;
  return static_cast<double>(std::max(traffic.inputs, traffic.outputs)) *
         static_cast<double>(block_size(last.count(), grid.ranks()) * slab_points) *
         sizeof(Complex);
}

}  // namespace phistep::detail::spectral
