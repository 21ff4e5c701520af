#pragma once

#include <phistep/problems/detail/equation/expression.hpp>
#include <phistep/problems/problem.hpp>

#include <vector>

namespace phistep::detail::equation {

/// What u_t equals where `residual` is zero. Throws FormulaError.
Expression solve_for_rate(const Expression& residual);

struct Split {
  /// The terms that are a constant times u or one of its derivatives.
  Expression linear;
  Expression nonlinear;
};

/// Brackets are multiplied out where they hide a linear term, as in u*(1 - u).
Split split_terms(const Expression& rate);

std::vector<LinearTerm> linear_terms(const Expression& linear);

/// Whether short waves grow the faster, the shorter they are.
bool is_ill_posed(const std::vector<LinearTerm>& linear);

}  // namespace phistep::detail::equation
