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

}  // namespace phistep::detail::spectral
