#pragma once

#include <phistep/integrators/system.hpp>

namespace phistep::benchmarks {

/// The mean of the plain recurrence over 32 points of a unit circle around z
/// (Kassam and Trefethen, SIAM J. Sci. Comput. 26, 2005).
Complex contour_phi(int order, Complex z);

/// A Taylor series at z / 2^s, then s doublings.
Complex squaring_phi(int order, Complex z);

}  // namespace phistep::benchmarks
