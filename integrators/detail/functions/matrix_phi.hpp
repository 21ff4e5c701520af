#pragma once

#include <phistep/integrators/system.hpp>

#include <span>

namespace phistep::detail {

/// phi_0 to phi_`order` of `scale` times a block of at most max_coupled_fields rows, in the shape
/// (order + 1, column, row). The block is balanced first.
void block_phi(const Matrix& block, double scale, int order, std::span<Complex> out);

}  // namespace phistep::detail
