#pragma once

#include <phistep/equations/expressions/expression.hpp>

#include <string>

namespace phistep::detail::equations {

/// Names the innermost function or power in `expression` that is not finite for these modes, with
/// the place and its argument there. Empty if the solution has merely grown too large.
std::string trace_not_finite(const Expression& expression, std::span<const std::string> components,
                             const Grid& grid, double time, std::span<const Complex> modes);

}  // namespace phistep::detail::equations
