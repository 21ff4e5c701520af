#pragma once

#include <phistep/equations/expressions/expression.hpp>
#include <phistep/spectral/symbol.hpp>

#include <vector>

namespace phistep::detail::equations {

/// What u_t equals where `residual` is zero. Throws FormulaError.
Expression solve_for_rate(const Expression& residual);

struct Split {
  /// The terms that are a constant times u or one of its derivatives.
  Expression linear;
  Expression nonlinear;
};

/// Brackets are multiplied out where they hide a linear term, as in u*(1 - u).
Split split_terms(const Expression& rate);

std::vector<Monomial> linear_terms(const Expression& linear);

/// Whether short waves grow the faster, the shorter they are.
bool is_ill_posed(const std::vector<Monomial>& linear);

}  // namespace phistep::detail::equations
