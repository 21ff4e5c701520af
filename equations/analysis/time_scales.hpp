#pragma once

#include <phistep/equations/expressions/expression.hpp>

#include <functional>

namespace phistep::detail::equations {

/// Tests whether a step resolves the way `expressions` depend on t; empty if they do not depend on
/// t. `duration` is that of the run.
///
/// Samples of a forcing cannot tell: they may all miss a pulse, or all meet a wave at its crest.
/// But a formula gets its time scales from its functions, whose arguments are slow. So the test
/// samples those, and asks that none sweeps over more than one feature of its function: half a
/// period of a sine, a few e-folds of an exponential that is not negligible, one jump of a sign.
std::function<bool(double from, double to, bool smooth)> forcing_test(
    std::span<const Expression> expressions, const Grid& grid, double duration);

}  // namespace phistep::detail::equations
