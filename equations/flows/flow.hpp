#pragma once

// The flow of N, which splitting methods take in turn with that of L.

#include <phistep/integrators/splitting.hpp>
#include <phistep/spectral/grid.hpp>

#include <string>
#include <string_view>

namespace phistep::detail::equations {

class Components;

enum class FlowKind {
  /// N only turns the phases of the fields.
  exact,
  /// A Runge-Kutta step on the values at the grid points.
  pointwise,
  /// N has operators, so the stepper takes a Runge-Kutta step on the modes.
  substeps,
};

FlowKind flow_kind(const Components& components);
std::string_view name_of(FlowKind kind);

/// For a splitting of this order; empty for FlowKind::substeps. Each has work arrays of its own.
/// `origin` starts the message if a coefficient is not finite.
Flow make_flow(const Components& components, const spectral::Grid& grid, int order,
               const std::string& origin);
/// What one holds.
double flow_bytes(const Components& components, const spectral::Grid& grid, int order);

}  // namespace phistep::detail::equations
