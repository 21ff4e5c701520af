#pragma once

// phi_xx = u has a periodic solution only if the mean of u is 0. In general, the right side of a
// definition must vanish in every mode in which the operator on the defined field does.

#include <phistep/equations/lowering/components.hpp>

#include <functional>
#include <string>
#include <vector>

namespace phistep::detail::equations {

/// A warning for each definition that has no periodic solution at the time `start`, or is then
/// losing it fast enough to matter by the time `end`. `initial` gives the modes of the components,
/// and is called only if an operator vanishes somewhere. Collective on the ranks of `grid`.
std::vector<std::string> unsolvable_definitions(const Components& components, const Grid& grid,
                                                const std::function<Vector()>& initial,
                                                double start, double end);

}  // namespace phistep::detail::equations
