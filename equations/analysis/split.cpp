#include <phistep/equations/analysis/split.hpp>
#include <phistep/equations/expressions/sample.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace phistep::detail::equations {
namespace {

bool is_linear_term(const Expression& term) {
  return order_of_u(without_coefficient(term)).has_value();
}

Expression multiplied_out(const Expression& expression);

/// The product of `terms` and `bracket` as a list of terms; none if there would be too many.
std::vector<Expression> distribute(const std::vector<Expression>& terms,
                                   const Expression& bracket) {
  constexpr std::size_t most_terms = 256;
  const std::vector<Expression> others = terms_of(bracket);
  if (terms.size() * others.size() > most_terms) return {};
  std::vector<Expression> products;
  for (const Expression& term : terms) {
    for (const Expression& other : others) products.push_back(product({term, other}));
  }
  return terms_of(sum(products));
}

Expression multiplied_out_product(const Expression& expression) {
  constexpr int highest_power = 8;
  std::vector<Expression> terms{number(expression->coefficient)};
  for (const Expression& factor : factors_of(expression)) {
    const WholePower raised = as_whole_power(factor);
    // Opening (x - 5)^2*u would put a meaningless 25*u into L.
    const int most = depends_on(factor, var_u) ? highest_power : 1;
    if (raised.base->kind == Kind::sum && raised.exponent > 0 && raised.exponent <= most) {
      const Expression bracket = multiplied_out(raised.base);
      for (int done = 0; done < raised.exponent; ++done) terms = distribute(terms, bracket);
    } else {
      terms = distribute(terms, factor);
    }
  }
  return terms.empty() ? expression : sum(terms);
}

Expression multiplied_out(const Expression& expression) {
  if (expression->kind == Kind::sum) {
    std::vector<Expression> terms = expression->operands;
    for (Expression& term : terms) term = multiplied_out(term);
    return sum(terms);
  }
  const Expression bare = without_coefficient(expression);
  if (bare->kind != Kind::derivative) return multiplied_out_product(expression);
  return scaled(expression->coefficient,
                derivative(multiplied_out(bare->operands[0]), bare->order));
}

/// Whether the real part of L's symbol grows without bound along the ray through (kx, ky).
bool grows_along(const std::vector<Monomial>& linear, double kx, double ky) {
  std::array<double, max_derivative_order + 1> growth{};
  std::array<double, max_derivative_order + 1> size{};
  for (const Monomial& term : linear) {
    const int degree = term.order[0] + term.order[1];
    const double part = (term.coefficient * complex_power({0, 1}, degree % 4)).real() *
                        std::pow(kx, term.order[0]) * std::pow(ky, term.order[1]);
    growth[degree] += part;
    size[degree] += std::abs(part);
  }
  constexpr double cancelled = 1e-12;
  for (int degree = max_derivative_order; degree > 0; --degree) {
    if (std::abs(growth[degree]) > cancelled * size[degree]) return growth[degree] > 0;
  }
  return false;
}

}  // namespace

Expression solve_for_rate(const Expression& residual) {
  Complex coefficient = 0;
  std::vector<Expression> others;
  for (const Expression& term : terms_of(residual)) {
    if (!depends_on(term, var_u_t)) {
      others.push_back(term);
    } else if (without_coefficient(term)->kind == Kind::variable) {
      coefficient = term->coefficient;
    } else {
      throw FormulaError("u_t must be a term of its own, with a constant coefficient");
    }
  }
  if (coefficient == 0.0) throw FormulaError("the equation has no u_t; write it as u_t = ...");
  return quotient(sum(others), number(-coefficient));
}

Split split_terms(const Expression& rate) {
  std::vector<Expression> linear;
  std::vector<Expression> nonlinear;
  for (const Expression& term : terms_of(rate)) {
    std::vector<Expression> pieces =
        terms_of(depends_on(term, var_u) ? multiplied_out(term) : term);
    if (std::none_of(pieces.begin(), pieces.end(), is_linear_term)) pieces = {term};
    for (const Expression& piece : pieces) {
      (is_linear_term(piece) ? linear : nonlinear).push_back(piece);
    }
  }
  return {sum(linear), sum(nonlinear)};
}

std::vector<Monomial> linear_terms(const Expression& linear) {
  std::vector<Monomial> terms;
  for (const Expression& term : terms_of(linear)) {
    terms.push_back({term->coefficient, without_coefficient(term)->order});
  }
  return terms;
}

bool is_ill_posed(const std::vector<Monomial>& linear) {
  // The rays through the edge of a square of whole numbers include the axes and the diagonals,
  // along which leading terms tend to cancel.
  constexpr int reach = 60;
  for (int along = -reach; along <= reach; ++along) {
    for (const int edge : {-reach, reach}) {
      if (grows_along(linear, along, edge) || grows_along(linear, edge, along)) return true;
    }
  }
  return false;
}

}  // namespace phistep::detail::equations
