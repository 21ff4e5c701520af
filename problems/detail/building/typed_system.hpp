#pragma once

// The parts of a Model that come from its equations.

#include <phistep/equations/lowering/components.hpp>
#include <phistep/problems/internal/model.hpp>

#include <memory>
#include <string>

namespace phistep::detail::file {

using SharedComponents = std::shared_ptr<const equations::Components>;

Layout layout_of(const equations::Components& components, std::vector<Axis> axes, Dealias dealias,
                 const Ranks& ranks);

/// Throws EquationError if short waves grow without bound in the direction of time that is asked
/// for.
void require_well_posed(const equations::Components& components, const spectral::Grid& grid,
                        double time_sign);

/// Gives L, N and all that follows from them to a model that has its layout and its times. `origin`
/// starts the message if a coefficient is not finite. Throws FormulaError.
void add_equations(Model& model, const SharedComponents& components, const std::string& origin);

/// Throws InputError, starting with `origin`, if the initial value is far from the constraint.
/// Returns a line for each lesser way in which the equations cannot hold at the start.
std::vector<std::string> check_against_equations(const Model& model,
                                                 const equations::Components& components,
                                                 const std::string& origin);

}  // namespace phistep::detail::file
