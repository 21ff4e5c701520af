#pragma once

#include <phistep/integrators/detail/run.hpp>
#include <phistep/problems/detail/equation/expression.hpp>

#include <string>

namespace phistep::detail::equation {

/// Names the innermost function or power in `expression` that is not finite at `fault`, with the
/// place and its argument there. Empty if the solution has merely grown too large.
std::string trace_not_finite(const Expression& expression, const Grid& grid, const Fault& fault);

}  // namespace phistep::detail::equation
