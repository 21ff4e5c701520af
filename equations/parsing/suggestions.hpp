#pragma once

#include <phistep/equations/parsing/scope.hpp>

#include <string>
#include <string_view>

namespace phistep::detail::equations {

/// How to write what a function of other programs, such as `grad`, stands for; empty for other
/// names. No field may have such a name.
std::string_view other_notation(std::string_view name);

/// Like other_notation(), for names such as `dt`, which a field may have all the same.
std::string_view likely_notation(std::string_view name);

/// "; " and our spelling of what probably starts at `offset`, where the grammar is stuck. Empty if
/// there is no such advice.
std::string hint_at(std::string_view formula, std::size_t offset);

/// "unknown name 'detla'; did you mean 'delta'?", or what else may help.
std::string unknown_name_cause(const Scope& scope, std::string_view name);

}  // namespace phistep::detail::equations
