#pragma once

#include <phistep/problems/grid.hpp>

#include <span>

namespace phistep::detail {

/// The largest of the modes that `grid` drops or has in the top tenth of those it keeps, over the
/// largest of all. `modes` belong to `source`, which may be the same grid with less dealiasing.
double spectral_tail(const Grid& grid, const Grid& source, std::span<const Complex> modes);

}  // namespace phistep::detail
