#include <phistep/equations/expressions/expression.hpp>
#include <phistep/equations/expressions/functions.hpp>
#include <phistep/equations/expressions/print.hpp>
#include <phistep/equations/expressions/sample.hpp>
#include <phistep/support/arithmetic.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numbers>
#include <utility>

namespace phistep::detail::equations {
namespace {

std::optional<int> small_whole_number(const Expression& expression) {
  constexpr double largest = 1024;
  const double value = expression->coefficient.real();
  if (expression->kind != Kind::number || !expression->real) return std::nullopt;
  if (std::abs(value) > largest || value != std::round(value)) return std::nullopt;
  return static_cast<int>(value);
}

/// The coefficients of like terms, added so that 0.1*u + 0.2*u - 0.3*u leaves no term.
struct LikeTerms {
  Expression term;
  Complex total;
  Complex sizes;

  void add(Complex coefficient) {
    total += coefficient;
    sizes += Complex(std::abs(coefficient.real()), std::abs(coefficient.imag()));
  }
  Complex coefficient() const {
    const auto cleaned = [](double part, double size) {
      return std::abs(part) / size < std::numeric_limits<double>::epsilon() ? 0 : part;
    };
    if (term->kind == Kind::number || !is_finite(sizes)) return total;
    return {cleaned(total.real(), sizes.real()), cleaned(total.imag(), sizes.imag())};
  }
};

/// Sorted with the coefficient fields first.
using Powers = std::map<std::pair<bool, std::string>, WholePower>;

Powers::key_type place_of(const Expression& base) {
  return {depends_on(base, var_u), base->text};
}

void multiply(Powers& powers, const Expression& base, int exponent) {
  powers.try_emplace(place_of(base), WholePower{base, 0}).first->second.exponent += exponent;
}

/// Turns z*conj(z) into |z|^2, which is real and cheaper.
void pair_conjugates(Powers& powers) {
  for (auto& [place, conjugate] : powers) {
    if (!is_call(conjugate.base, "conj")) continue;
    const Expression& z = conjugate.base->operands[0];
    const auto partner = powers.find(place_of(z));
    if (partner == powers.end()) continue;
    const int pairs = std::min(conjugate.exponent, partner->second.exponent);
    if (pairs <= 0) continue;
    conjugate.exponent -= pairs;
    partner->second.exponent -= pairs;
    multiply(powers, call("abs", z), 2 * pairs);
  }
}

Expression make_product(Complex coefficient, std::vector<Expression> factors) {
  if (factors.empty() || coefficient == 0.0) return number(coefficient);
  if (factors.size() == 1 && coefficient == 1.0) return factors[0];
  if (factors.size() == 1 && factors[0]->kind == Kind::sum) return scaled(coefficient, factors[0]);
  return make_node(
      {.kind = Kind::product, .coefficient = coefficient, .operands = std::move(factors)});
}

Expression make_power(const Expression& base, const Expression& exponent) {
  if (is_number(exponent, 1)) return base;
  return make_node({.kind = Kind::power, .operands = {base, exponent}});
}

Expression raise_to_whole(const Expression& base, int exponent) {
  if (exponent == 0) return number(1);
  if (base->kind == Kind::product) {
    std::vector<Expression> factors{power(number(base->coefficient), number(exponent))};
    for (const Expression& factor : base->operands) {
      factors.push_back(raise_to_whole(factor, exponent));
    }
    return product(factors);
  }
  const WholePower inner = as_whole_power(base);
  const int total = inner.exponent * exponent;
  if (total % 2 == 0 && is_call(inner.base, "abs") && inner.base->operands[0]->real) {
    return power(inner.base->operands[0], number(total));
  }
  return make_power(inner.base, number(total));
}

}  // namespace

Expression make_node(Node node) {
  if (!is_finite(node.coefficient)) throw FormulaError("this has no finite value");
  // Adding 0 turns -0 into 0, which would otherwise choose the branch of sqrt(-1).
  node.coefficient += Complex(0, 0);
  node.real = node.real && node.coefficient.imag() == 0;
  for (const Expression& operand : node.operands) {
    node.variables |= operand->variables;
    node.real = node.real && operand->real;
  }
  if (node.function != nullptr && node.function->real_valued) node.real = true;
  node.text = exact_text(node);
  if (node.text.size() > max_expression_bytes) {
    throw FormulaError(
        fmt::format("worked out, this is longer than the limit of {} bytes", max_expression_bytes));
  }
  return std::make_shared<const Node>(std::move(node));
}

Expression number(Complex value) {
  return make_node({.kind = Kind::number, .coefficient = value});
}

Expression variable(Variable which) {
  return make_node({.kind = Kind::variable, .variables = which});
}

Expression field(std::string name, int time_order, Variable which, bool real) {
  return make_node({.kind = Kind::variable,
                    .name = std::move(name),
                    .time_order = time_order,
                    .variables = which,
                    .real = real});
}

Expression data_field(DataField data) {
  const bool real = data.real;
  return make_node({.kind = Kind::data,
                    .data = std::make_shared<const DataField>(std::move(data)),
                    .variables = var_grid,
                    .real = real});
}

Expression sum(const std::vector<Expression>& terms) {
  if (terms.size() == 1) return terms[0];
  std::map<std::string, LikeTerms> like;
  for (const Expression& outer : terms) {
    for (const Expression& term : terms_of(outer)) {
      const Expression bare = without_coefficient(term);
      like.try_emplace(bare->text, LikeTerms{bare, 0, 0}).first->second.add(term->coefficient);
    }
  }
  std::vector<Expression> merged;
  for (const auto& [text, same] : like) {
    if (same.coefficient() != 0.0) merged.push_back(scaled(same.coefficient(), same.term));
  }
  if (merged.empty()) return number(0);
  if (merged.size() == 1) return merged[0];
  return make_node({.kind = Kind::sum, .operands = std::move(merged)});
}

Expression product(const std::vector<Expression>& factors) {
  if (factors.size() == 1) return factors[0];
  Complex coefficient = 1;
  Powers powers;
  for (const Expression& outer : factors) {
    coefficient *= outer->coefficient;
    for (const Expression& factor : factors_of(outer)) {
      const WholePower raised = as_whole_power(factor);
      multiply(powers, raised.base, raised.exponent);
    }
  }
  pair_conjugates(powers);
  std::vector<Expression> merged;
  for (const auto& [place, raised] : powers) {
    if (raised.exponent != 0) merged.push_back(make_power(raised.base, number(raised.exponent)));
  }
  return make_product(coefficient, std::move(merged));
}

Expression scaled(Complex factor, const Expression& expression) {
  if (factor == 1.0) return expression;
  if (expression->kind != Kind::sum) {
    return make_product(factor * expression->coefficient, factors_of(expression));
  }
  std::vector<Expression> terms = expression->operands;
  for (Expression& term : terms) term = scaled(factor, term);
  return sum(terms);
}

Expression quotient(const Expression& numerator, const Expression& denominator) {
  if (is_number(denominator, 0)) throw FormulaError("division by zero");
  if (denominator->kind == Kind::number && denominator->real && numerator->kind != Kind::sum) {
    // One rounding, so that 3/10 is 0.3.
    return make_product(numerator->coefficient / denominator->coefficient.real(),
                        factors_of(numerator));
  }
  return product({numerator, power(denominator, number(-1))});
}

Expression power(const Expression& base, const Expression& exponent) {
  if (is_number(base, std::numbers::e)) return call("exp", exponent);
  if (is_number(exponent, 0.5)) return call("sqrt", base);
  if (base->kind == Kind::number && exponent->kind == Kind::number) {
    const bool real = base->real && exponent->real;
    const double value = std::pow(base->coefficient.real(), exponent->coefficient.real());
    if (real && !std::isnan(value)) return number(value);
    return number(complex_power(base->coefficient, exponent->coefficient));
  }
  if (const auto whole = small_whole_number(exponent)) return raise_to_whole(base, *whole);
  return make_power(base, exponent);
}

Expression call(const Function& function, const Expression& argument) {
  if (function.of_complex == nullptr && !argument->real) {
    throw FormulaError(fmt::format("{} needs a real argument", function.name));
  }
  if (argument->kind == Kind::number) {
    const double value = function.of_real(argument->coefficient.real());
    if (argument->real && !std::isnan(value)) return number(value);
    return number(function.of_complex(argument->coefficient));
  }
  if (argument->real && (function.name == "conj" || function.name == "re")) return argument;
  if (argument->real && function.name == "im") return number(0);
  return make_node({.kind = Kind::call, .operands = {argument}, .function = &function});
}

Expression call(std::string_view function, const Expression& argument) {
  return call(*find_function(function), argument);
}

Expression call(const Function& function, const Expression& first, const Expression& second) {
  if (!first->real || !second->real) {
    throw FormulaError(fmt::format("{} needs real arguments", function.name));
  }
  if (first->kind == Kind::number && second->kind == Kind::number) {
    return number(function.of_two(first->coefficient.real(), second->coefficient.real()));
  }
  return make_node({.kind = Kind::call, .operands = {first, second}, .function = &function});
}

std::vector<Expression> terms_of(const Expression& expression) {
  if (expression->kind == Kind::sum) return expression->operands;
  if (is_number(expression, 0)) return {};
  return {expression};
}

std::vector<Expression> factors_of(const Expression& expression) {
  if (expression->kind == Kind::product) return expression->operands;
  if (expression->kind == Kind::number) return {};
  return {expression};
}

Expression without_coefficient(const Expression& expression) {
  return expression->coefficient == 1.0 ? expression : make_product(1, factors_of(expression));
}

WholePower as_whole_power(const Expression& expression) {
  if (expression->kind == Kind::power) {
    if (const auto exponent = small_whole_number(expression->operands[1])) {
      return {expression->operands[0], *exponent};
    }
  }
  return {expression, 1};
}

Separated separate(const Expression& term, bool (*choose)(const Expression& factor)) {
  std::vector<Expression> chosen;
  std::vector<Expression> rest;
  for (const Expression& factor : factors_of(term)) {
    (choose(factor) ? chosen : rest).push_back(factor);
  }
  return {make_product(term->coefficient, std::move(chosen)), make_product(1, std::move(rest))};
}

bool is_call(const Expression& expression, std::string_view function) {
  return expression->kind == Kind::call && expression->function->name == function;
}

std::optional<Order> order_of_u(const Expression& expression) {
  const bool differentiated = expression->kind == Kind::derivative;
  if (!is_u(differentiated ? expression->operands[0] : expression)) return std::nullopt;
  return expression->order;
}

}  // namespace phistep::detail::equations
