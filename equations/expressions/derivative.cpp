#include <phistep/equations/expressions/expression.hpp>
#include <phistep/equations/expressions/functions.hpp>

#include <fmt/format.h>

namespace phistep::detail::equations {
namespace {

Expression slope(const Expression& expression, Variable along);

Expression slope_of_product(const Expression& expression, Variable along) {
  std::vector<Expression> terms;
  std::size_t bytes = 0;
  for (std::size_t index = 0; index < expression->operands.size(); ++index) {
    std::vector<Expression> factors = expression->operands;
    factors[index] = slope(factors[index], along);
    terms.push_back(product(factors));
    bytes += terms.back()->text.size();
    if (bytes > max_expression_bytes) throw FormulaError("this derivative is too long to work out");
  }
  return scaled(expression->coefficient, sum(terms));
}

Expression slope_of_power(const Expression& expression, Variable along) {
  const Expression& base = expression->operands[0];
  const Expression& exponent = expression->operands[1];
  if (depends_on(exponent, along)) {
    return product({expression, slope(product({exponent, call("log", base)}), along)});
  }
  return product({exponent, power(base, sum({exponent, number(-1)})), slope(base, along)});
}

/// The derivative of an expression without u, by the rules of calculus.
Expression slope(const Expression& expression, Variable along) {
  if (!depends_on(expression, along)) return number(0);
  switch (expression->kind) {
    case Kind::sum: {
      std::vector<Expression> terms = expression->operands;
      for (Expression& term : terms) term = slope(term, along);
      return sum(terms);
    }
    case Kind::product:
      return slope_of_product(expression, along);
    case Kind::power:
      return slope_of_power(expression, along);
    case Kind::call: {
      const Expression& argument = expression->operands[0];
      return expression->function->chain_rule(argument, slope(argument, along));
    }
    default:
      return number(1);
  }
}

}  // namespace

Expression derivative(const Expression& expression, Order order) {
  if (order[0] + order[1] == 0) return expression;
  if (order[0] + order[1] > max_derivative_order) {
    throw FormulaError(fmt::format("a derivative of order {} is past the limit of {}",
                                   order[0] + order[1], max_derivative_order));
  }
  if (depends_on(expression, var_u_t)) throw FormulaError("u_t cannot be differentiated");
  if (!depends_on(expression, var_u)) {
    const bool along_x = order[0] > 0;
    --order[along_x ? 0 : 1];
    return derivative(slope(expression, along_x ? var_x : var_y), order);
  }
  if (expression->kind == Kind::sum) {
    std::vector<Expression> terms = expression->operands;
    for (Expression& term : terms) term = derivative(term, order);
    return sum(terms);
  }
  if (expression->kind == Kind::derivative) {
    return derivative(expression->operands[0],
                      {order[0] + expression->order[0], order[1] + expression->order[1]});
  }
  const Separated term = separate(expression, is_uniform);
  if (!is_number(term.chosen, 1)) return product({term.chosen, derivative(term.rest, order)});
  return make_node({.kind = Kind::derivative, .operands = {expression}, .order = order});
}

}  // namespace phistep::detail::equations
