#pragma once

#include <phistep/spectral/grid.hpp>
#include <phistep/support/complex.hpp>

#include <span>

namespace phistep::detail::spectral {

/// The modes on `to` of the trigonometric polynomial that has these `modes` on `from`. Those that
/// `to` does not keep are dropped. The grids must have the same domain and kind of field.
Vector transfer_modes(const Grid& from, std::span<const Complex> modes, const Grid& to);

}  // namespace phistep::detail::spectral
