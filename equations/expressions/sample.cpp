#include <phistep/equations/expressions/functions.hpp>
#include <phistep/equations/expressions/sample.hpp>
#include <phistep/support/text.hpp>

namespace phistep::detail::equations {

Complex complex_power(Complex base, Complex exponent) {
  constexpr double most_products = 16;
  const double count = std::abs(exponent.real());
  if (exponent.imag() != 0 || count > most_products || count != std::round(count)) {
    return base == 0.0 && exponent.real() > 0 ? 0 : std::pow(base, exponent);
  }
  Complex result = 1;
  for (int done = 0; done < count; ++done) result *= base;
  return exponent.real() < 0 ? 1.0 / result : result;
}

Complex value_at(const Expression& expression, const Point& point) {
  const Node& node = *expression;
  Complex result = node.coefficient;
  switch (node.kind) {
    case Kind::variable:
      if (node.variables == var_t) return point.t;
      return node.variables == var_x ? point.x : point.y;
    case Kind::sum:
      result = 0;
      for (const Expression& term : node.operands) result += value_at(term, point);
      return result;
    case Kind::product:
      for (const Expression& factor : node.operands) {
        const Complex value = value_at(factor, point);
        // Real arithmetic keeps an overflow from spoiling the imaginary part: 1/inf is 0.
        result = node.real ? result.real() * value.real() : result * value;
      }
      return result;
    case Kind::power: {
      const Complex base = value_at(node.operands[0], point);
      const Complex exponent = value_at(node.operands[1], point);
      return node.real ? std::pow(base.real(), exponent.real()) : complex_power(base, exponent);
    }
    case Kind::call: {
      const Complex argument = value_at(node.operands[0], point);
      if (node.operands[0]->real) return node.function->of_real(argument.real());
      return node.function->of_complex(argument);
    }
    default:
      return result;
  }
}

Vector sample(const Expression& expression, const Grid& grid, double t, std::string_view what) {
  const std::vector<double> ys = grid.axes().size() > 1 ? grid.coordinates(1) : std::vector{0.0};
  Vector values;
  values.reserve(grid.points());
  for (const double x : grid.coordinates(0)) {
    for (const double y : ys) {
      values.push_back(value_at(expression, {x, y, t}));
      if (is_finite(values.back())) continue;
      throw InputError(std::string(what) + " is not finite at x = " + brief(x) +
                       (depends_on(expression, var_y) ? ", y = " + brief(y) : "") +
                       (depends_on(expression, var_t) ? ", t = " + brief(t) : ""));
    }
  }
  return values;
}

}  // namespace phistep::detail::equations
