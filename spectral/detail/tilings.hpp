#pragma once

#include <phistep/spectral/tiled_transform.hpp>

namespace phistep::detail::spectral {

/// By Butterflies, on one axis and on more; and by FFTW, on any grid.
std::unique_ptr<TiledTransform> make_line_tiles(const Grid& grid, Traffic traffic,
                                                InstructionSet set);
std::unique_ptr<TiledTransform> make_slab_tiles(const Grid& grid, Traffic traffic,
                                                InstructionSet set);
std::unique_ptr<TiledTransform> make_fftw_tiles(const Grid& grid, Traffic traffic,
                                                InstructionSet set);

/// The points of a tile, where there is a choice. A few arrays of them fit the first-level cache.
inline constexpr std::size_t preferred_tile_points = 512;

}  // namespace phistep::detail::spectral
