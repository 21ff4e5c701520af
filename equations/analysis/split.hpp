#pragma once

#include <phistep/equations/expressions/expression.hpp>

#include <functional>

namespace phistep::detail::equations {

struct Split {
  /// The terms that are a constant times a field, or times derivatives and multipliers of one.
  Expression linear;
  Expression nonlinear;
};

/// Which fields count; they are nodes of the kind `variable`.
using FieldTest = std::function<bool(const Expression& field)>;

/// Brackets are multiplied out where they hide a linear term, as in u*(1 - u).
Split split_terms(const Expression& expression, const FieldTest& counts = is_u);

/// What the terms of Split::linear do to the field with this text.
Symbol symbol_on(const Expression& linear, const std::string& field);

/// Whether a field that counts occurs in `expression`.
bool has_field(const Expression& expression, const FieldTest& counts);

/// With the brackets of its products opened, unless that gives too many terms.
Expression multiplied_out(const Expression& expression);

}  // namespace phistep::detail::equations
