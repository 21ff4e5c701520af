#pragma once

// Values of expressions without u, point by point.

#include <phistep/equations/expressions/expression.hpp>

#include <cmath>
#include <span>
#include <string_view>
#include <utility>

namespace phistep::detail::equations {

struct Point {
  double x = 0;
  double y = 0;
  double z = 0;
  double t = 0;
  /// The values there of the parts that need a grid.
  std::span<const std::pair<const Node*, Complex>> given{};
};

/// Like std::pow, but by products for small whole exponents, so that i^2 is -1.
Complex complex_power(Complex base, Complex exponent);

/// Allocates nothing.
Complex value_at(const Expression& expression, const Point& point);

/// "x = 1, y = 2" for a point of the whole grid, naming only the coordinates among `variables`, and
/// x.
std::string place_text(const Grid& grid, std::size_t point, unsigned variables = var_space);

/// The values at this rank's grid points. If one is not finite, throws an InputError about `what`.
Vector sample(const Expression& expression, const Grid& grid, double t, std::string_view what);

}  // namespace phistep::detail::equations
