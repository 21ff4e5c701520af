#include <phistep/equations/analysis/split.hpp>

#include <algorithm>

namespace phistep::detail::equations {
namespace {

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

}  // namespace

Expression multiplied_out(const Expression& expression) {
  if (expression->kind == Kind::sum) {
    std::vector<Expression> terms = expression->operands;
    for (Expression& term : terms) term = multiplied_out(term);
    return sum(terms);
  }
  const Expression bare = without_coefficient(expression);
  if (!is_operator(bare)) return multiplied_out_product(expression);
  return scaled(expression->coefficient, with_operands(bare, {multiplied_out(bare->operands[0])}));
}

Split split_terms(const Expression& expression, const FieldTest& counts) {
  const auto is_linear = [&](const Expression& term) {
    const Expression operand = peel(term).operand;
    return operand->kind == Kind::variable && depends_on(operand, var_fields) && counts(operand);
  };
  std::vector<Expression> linear;
  std::vector<Expression> nonlinear;
  for (const Expression& term : terms_of(expression)) {
    std::vector<Expression> pieces =
        terms_of(depends_on(term, var_fields) ? multiplied_out(term) : term);
    if (std::ranges::none_of(pieces, is_linear)) pieces = {term};
    for (const Expression& piece : pieces) (is_linear(piece) ? linear : nonlinear).push_back(piece);
  }
  return {sum(linear), sum(nonlinear)};
}

Symbol symbol_on(const Expression& linear, const std::string& field) {
  Symbol symbol;
  for (const Expression& term : terms_of(linear)) {
    if (const Peeled peeled = peel(term); peeled.operand->text == field) {
      symbol.push_back(peeled.symbol);
    }
  }
  return symbol;
}

bool has_field(const Expression& expression, const FieldTest& counts) {
  if (!depends_on(expression, var_fields)) return false;
  if (expression->kind == Kind::variable) return counts(expression);
  return std::ranges::any_of(expression->operands,
                             [&](const Expression& operand) { return has_field(operand, counts); });
}

}  // namespace phistep::detail::equations
