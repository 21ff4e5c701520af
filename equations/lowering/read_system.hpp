#pragma once

#include <phistep/equations/lowering/components.hpp>

#include <span>
#include <string>
#include <vector>

namespace phistep::detail::equations {

/// Parses and lowers equations whose fields are declared in `scope`, as real if they start so. A
/// field stays real if its rate is, given the other real ones; `scope` is updated to say which do.
/// Throws EquationError, also if a field is complex only because of the symbol of an operator.
Components read_system(std::span<const std::string> equations, Scope& scope);

/// What in the equations is legal but probably not meant, a line each.
std::vector<std::string> doubts_about(std::span<const std::string> equations, const Scope& scope);

}  // namespace phistep::detail::equations
