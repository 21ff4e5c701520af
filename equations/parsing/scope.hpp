#pragma once

#include <phistep/equations/expressions/expression.hpp>

#include <cstddef>
#include <map>
#include <string>
#include <string_view>

namespace phistep::detail::equations {

/// What the names in a formula mean. Its functions throw FormulaError.
struct Scope {
  /// The variables that may occur; `var_y` counts only in two dimensions.
  unsigned variables = 0;
  std::size_t dimensions = 1;
  FieldKind field = FieldKind::real;
  /// They hide functions and `e`, so that a new function breaks no file.
  std::map<std::string, double> parameters{};

  bool is_function(std::string_view name) const;
  Expression apply(std::string_view function, const Expression& argument) const;
  /// A constant, a parameter, a variable or a derivative of u.
  Expression value(std::string_view name) const;
  /// The derivative that `letters`, such as "xxy", stand for.
  Expression differentiate(const Expression& expression, std::string_view letters) const;
};

/// Whether `name` has a fixed meaning, which no parameter may take.
bool is_reserved(std::string_view name);

}  // namespace phistep::detail::equations
