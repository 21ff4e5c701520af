#pragma once

// Values of expressions without u, point by point.

#include <phistep/equations/expressions/expression.hpp>

#include <cmath>
#include <string_view>

namespace phistep::detail::equations {

struct Point {
  double x = 0;
  double y = 0;
  double t = 0;
};

inline bool is_finite(Complex value) {
  return std::isfinite(value.real()) && std::isfinite(value.imag());
}

/// Like std::pow, but by products for small whole exponents, so that i^2 is -1.
Complex complex_power(Complex base, Complex exponent);

/// Allocates nothing.
Complex value_at(const Expression& expression, const Point& point);

/// The values at the grid points. If one is not finite, throws an InputError about `what`.
Vector sample(const Expression& expression, const Grid& grid, double t, std::string_view what);

}  // namespace phistep::detail::equations
