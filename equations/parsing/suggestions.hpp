#pragma once

#include <phistep/equations/parsing/scope.hpp>

#include <string>
#include <string_view>

namespace phistep::detail::equations {

/// How to write what a function of other programs, such as `grad`, stands for; empty for other
/// names.
std::string_view other_notation(std::string_view name);

/// "unknown name 'detla'; did you mean 'delta'?", or what else may help.
std::string unknown_name_cause(const Scope& scope, std::string_view name);

}  // namespace phistep::detail::equations
