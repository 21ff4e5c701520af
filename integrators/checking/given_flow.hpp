#pragma once

#include <phistep/integrators/splitting.hpp>

#include <span>

namespace phistep::detail {

/// Throws InputError unless `flow` solves v' = N(t, v) from v(`start`) = `y`. A wrong flow would be
/// the same in all runs of the check, which could not reveal it.
void require_flow_of(const Nonlinear& nonlinear, const Flow& flow, std::span<const Complex> y,
                     double start, double end);

}  // namespace phistep::detail
