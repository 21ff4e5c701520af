#pragma once

// Whether the equations of a problem make sense, by themselves and with its initial value.

#include <phistep/problems/internal/model.hpp>

#include <string>
#include <vector>

namespace phistep::detail::file {

/// Throws EquationError if short waves grow without bound in the direction of time that is asked
/// for.
void require_well_posed(const equations::Components& components, const spectral::Grid& grid,
                        double time_sign);

/// What the operators give at the wavenumbers where their symbols are singular.
std::vector<std::string> notes_on_equations(const equations::Components& components,
                                            const spectral::Grid& grid);

/// Throws InputError, starting with `origin`, if the initial value is far from the constraint.
/// Returns a warning for each lesser way in which the equations cannot hold at the start.
std::vector<std::string> check_against_equations(const Model& model, const std::string& origin);

}  // namespace phistep::detail::file
