#include <phistep/equations/analysis/split.hpp>
#include <phistep/equations/flows/phase_rates.hpp>

#include <algorithm>

namespace phistep::detail::equations {
namespace {

/// Writes im(z)^2 as |z|^2 - re(z)^2, so that re(z)^2 + im(z)^2 becomes |z|^2.
Expression with_moduli(const Expression& expression) {
  return replaced(expression, [](const Expression& node) -> Expression {
    const auto [base, exponent] = as_whole_power(node);
    if (!is_call(base, "im") || exponent % 2 != 0 || is_steady(base)) return nullptr;
    const auto squared = [&z = base->operands[0]](std::string_view function) {
      return power(call(function, z), number(2));
    };
    const int half = exponent / 2;
    return power(sum({squared("abs"), scaled(-1, squared("re"))}), number(half));
  });
}

bool ignores_phases(const Expression& expression);

bool modulus_ignores_phases(const Expression& z) {
  if (z->kind == Kind::product || is_call(z, "conj")) {
    return std::ranges::all_of(z->operands, modulus_ignores_phases);
  }
  const WholePower raised = as_whole_power(z);
  if (raised.exponent != 1) return modulus_ignores_phases(raised.base);
  return is_u(z) || ignores_phases(z);
}

/// Whether it stays the same when each field is turned by an angle of its own.
bool ignores_phases(const Expression& expression) {
  if (is_call(expression, "abs")) return modulus_ignores_phases(expression->operands[0]);
  return !is_u(expression) && std::ranges::all_of(expression->operands, ignores_phases);
}

}  // namespace

std::optional<std::vector<Expression>> phase_rates(std::span<const Expression> nonlinear,
                                                   std::span<const Expression> fields) try {
  std::vector<Expression> rates;
  for (std::size_t j = 0; j < fields.size(); ++j) {
    std::vector<Expression> terms = terms_of(multiplied_out(with_moduli(nonlinear[j])));
    for (Expression& term : terms) term = scaled({0, -1}, quotient(term, fields[j]));
    const Expression& rate = rates.emplace_back(sum(terms));
    if (!rate->real || depends_on(rate, var_t) || !ignores_phases(rate)) return {};
  }
  return rates;
} catch (const FormulaError&) {
  // Too long once it is multiplied out.
  return {};
}

}  // namespace phistep::detail::equations
