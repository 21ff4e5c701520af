#pragma once

#include <phistep/equations/expressions/expression.hpp>

#include <span>
#include <string_view>

namespace phistep::detail::equations {

/// A function that formulas can call.
struct Function {
  std::string_view name;
  /// NaN where the value is not real.
  double (*of_real)(double);
  /// Null if the argument must be real.
  Complex (*of_complex)(Complex);
  /// The derivative of f(z), given that of z.
  Expression (*chain_rule)(const Expression& z, const Expression& dz);
  /// Whether it is real for complex arguments too.
  bool real_valued = false;
  /// A function of two real arguments has these in place of the others.
  double (*of_two)(double, double) = nullptr;
  Expression (*chain_rule_of_two)(const Expression& a, const Expression& da, const Expression& b,
                                  const Expression& db) = nullptr;
};

std::span<const Function> functions();

/// Also by another usual name, such as `ln`. Null if there is none.
const Function* find_function(std::string_view name);

}  // namespace phistep::detail::equations
