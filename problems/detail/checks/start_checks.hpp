#pragma once

#include <phistep/problems/detail/file/initial_value.hpp>
#include <phistep/problems/internal/model.hpp>

namespace phistep::detail::file {

/// Warns if an initial value is not periodic, does not survive the dealiasing, or disagrees with
/// `exact`, which may be empty.
std::vector<std::string> doubts_about_start(std::span<const InitialValue> initial,
                                            std::span<const FieldFormula> exact,
                                            const Dynamics& dynamics);

/// See Definition::jump_above(). It looks at the initial values, the forcings and the coefficients.
std::string first_jump_above(std::span<const InitialValue> initial, const Model& model,
                             double share);

}  // namespace phistep::detail::file
