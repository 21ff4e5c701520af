#pragma once

#include <phistep/equations/parsing/scope.hpp>

#include <cstddef>
#include <string_view>

namespace phistep::detail::equations {

inline constexpr std::size_t max_formula_bytes = 16384;
inline constexpr std::size_t max_nesting = 64;

/// Throws FormulaError.
Expression parse_formula(std::string_view text, const Scope& scope);

/// Reads "left = right" as left - right. Throws FormulaError.
Expression parse_equation(std::string_view text, const Scope& scope);

/// The name that `text` starts with, subscript included; empty if there is none.
std::string_view leading_name(std::string_view text);

/// Whether a formula would read `text` as one name.
bool is_name(std::string_view text);

}  // namespace phistep::detail::equations
