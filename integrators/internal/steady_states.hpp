#pragma once

#include <phistep/integrators/method.hpp>
#include <phistep/integrators/system.hpp>

namespace phistep::detail {

/// For each z, the relative error in the steady state y = 1 of y' = z (y - 1) after a few steps of
/// size 1, N being the constant -z. Where -Re z > 1, it has settled by then.
Vector steady_state_errors(const Method& method, const Vector& z);

/// Whether a step leaves every steady state as it is. Splitting and Lawson methods move it.
bool keeps_fixed_points(const Method& method);

}  // namespace phistep::detail
