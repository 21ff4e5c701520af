#pragma once

#include <phistep/equations/expressions/expression.hpp>

#include <functional>
#include <span>
#include <vector>

namespace phistep::detail::equations {

/// The parts of `expressions` that lie in a function together with t, and have no value at a single
/// point: fields, operators and tabulated data.
std::vector<Expression> unknown_parts(std::span<const Expression> expressions);

/// Gives the formula in t that stands in for one of the unknown_parts().
using StandIn = std::function<Expression(const Expression& part)>;

/// Tests whether a step resolves the way `expressions` depend on t; empty if they do not depend on
/// t. `duration` is that of the run.
///
/// Samples of a forcing cannot tell: they may all miss a pulse, or all meet a wave at its crest.
/// But a formula gets its time scales from its functions, whose arguments are slow. So the test
/// samples those, and asks that none sweeps over more than one feature of its function: half a
/// period of a sine, a few e-folds of an exponential that is not negligible, one jump of a sign.
std::function<bool(double from, double to, bool smooth)> forcing_test(
    std::span<const Expression> expressions, const Grid& grid, double duration,
    const StandIn& stand_in);

}  // namespace phistep::detail::equations
