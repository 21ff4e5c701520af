#pragma once

#include <phistep/integrators/system.hpp>

namespace phistep::detail {

/// Of a small matrix, which is balanced first. None if it is not finite.
Vector eigenvalues(Matrix a);

}  // namespace phistep::detail
