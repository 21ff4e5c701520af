#pragma once

#include <phistep/integrators/blocks.hpp>

#include <functional>
#include <span>

namespace phistep {

/// Writes to `out`, which never overlaps `y`, the solution of v' = N(t, v) with v(`t`) = `y` after
/// `duration`. That may be negative.
using Flow = std::function<void(double t, double duration, std::span<const Complex> y,
                                std::span<Complex> out)>;

/// solve() and solve_blocks() with the exact flow of N, which a splitting method then uses in place
/// of Runge-Kutta substeps. Throws InputError if `flow` does not belong to N.
Result solve_with_flow(const System& system, const Flow& flow, std::span<const Complex> initial,
                       const Options& options, const Observer& observer = {});
Result solve_with_flow(const BlockSystem& system, const Flow& flow,
                       std::span<const Complex> initial, const Options& options,
                       const Observer& observer = {});

}  // namespace phistep
