#pragma once

#include <phistep/problems/detail/file/initial_value.hpp>
#include <phistep/problems/internal/layout.hpp>

namespace phistep::detail::file {

/// Warns if an initial value is not periodic, does not survive the dealiasing, or disagrees with
/// `exact`, which may be empty.
std::vector<std::string> doubts_about_start(std::span<const InitialValue> initial,
                                            std::span<const FieldFormula> exact,
                                            const Layout& layout);

}  // namespace phistep::detail::file
