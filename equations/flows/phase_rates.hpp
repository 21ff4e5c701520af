#pragma once

#include <phistep/equations/expressions/expression.hpp>

#include <optional>
#include <span>
#include <vector>

namespace phistep::detail::equations {

/// The g_j, if each part of a pointwise N is known to be i*g_j*u_j with a real g_j that depends
/// only on the coordinates and on the moduli of the `fields`. N then leaves the g_j as they are.
std::optional<std::vector<Expression>> phase_rates(std::span<const Expression> nonlinear,
                                                   std::span<const Expression> fields);

}  // namespace phistep::detail::equations
