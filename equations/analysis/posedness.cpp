#include <phistep/equations/analysis/coupling.hpp>
#include <phistep/equations/analysis/posedness.hpp>
#include <phistep/equations/expressions/sample.hpp>
#include <phistep/integrators/internal/eigenvalues.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace phistep::detail::equations {
namespace {

/// The points on the surface of a cube of whole numbers. The rays through them include the axes and
/// the diagonals, along which leading terms tend to cancel.
std::vector<Wavevector> ray_directions(std::size_t dimensions, int reach) {
  const int reach_y = dimensions > 1 ? reach : 0;
  const int reach_z = dimensions > 2 ? reach : 0;
  std::vector<Wavevector> points;
  for (int a = -reach; a <= reach; ++a) {
    for (int b = -reach_y; b <= reach_y; ++b) {
      for (int c = -reach_z; c <= reach_z; ++c) {
        if (std::max({std::abs(a), std::abs(b), std::abs(c)}) == reach) {
          points.push_back({1.0 * a, 1.0 * b, 1.0 * c});
        }
      }
    }
  }
  return points;
}

/// Whether the real part of L's symbol grows without bound along the ray through k.
bool grows_along(const Symbol& linear, const Wavevector& k) {
  std::array<double, max_derivative_order + 1> growth{};
  std::array<double, max_derivative_order + 1> size{};
  for (const SymbolTerm& term : linear) {
    const int degree = term.order[0] + term.order[1] + term.order[2];
    const double part = (term.coefficient * complex_power({0, 1}, degree % 4)).real() *
                        std::pow(k[0], term.order[0]) * std::pow(k[1], term.order[1]) *
                        std::pow(k[2], term.order[2]);
    growth[degree] += part;
    size[degree] += std::abs(part);
  }
  constexpr double cancelled = 1e-12;
  for (int degree = max_derivative_order; degree > 0; --degree) {
    if (std::abs(growth[degree]) > cancelled * size[degree]) return growth[degree] > 0;
  }
  return false;
}

/// The largest real part of an eigenvalue at `scale` times each direction; 0 where it could be
/// rounding.
std::vector<double> growth_rates(const SymbolMatrix& linear, const Grid& grid,
                                 std::vector<Wavevector> k, double scale) {
  for (Wavevector& one : k) one = {scale * one[0], scale * one[1], scale * one[2]};
  Wavevectors at(grid, k);
  std::vector<Matrix> blocks(k.size(), Matrix(linear.size()));
  for (std::size_t row = 0; row < linear.size(); ++row) {
    for (std::size_t column = 0; column < linear.size(); ++column) {
      const Vector values = at.values(linear[row][column]);
      for (std::size_t i = 0; i < k.size(); ++i) blocks[i](row, column) = values[i];
    }
  }
  std::vector<double> rates;
  for (const Matrix& block : blocks) {
    double rate = 0;
    double radius = 0;
    for (const Complex value : eigenvalues(block)) {
      rate = std::max(rate, value.real());
      radius = std::max(radius, std::abs(value));
    }
    // Rounding moves a double eigenvalue by its square root.
    rates.push_back(rate > (linear.size() > 1 ? 1e-7 : 1e-14) * radius ? rate : 0);
  }
  return rates;
}

bool grows_without_bound(const SymbolMatrix& linear, const Grid& grid) {
  const std::size_t dimensions = grid.axes().size();
  if (linear.size() == 1 && is_polynomial(linear[0][0])) {
    return std::ranges::any_of(ray_directions(dimensions, dimensions < 3 ? 60 : 6),
                               [&](const Wavevector& k) { return grows_along(linear[0][0], k); });
  }
  double highest = 0;
  for (std::size_t axis = 0; axis < dimensions; ++axis) {
    highest = std::max(
        highest, grid.unit_wavenumber(axis) *
                     static_cast<double>(std::max<std::size_t>(grid.axes()[axis].points, 256)));
  }
  const std::vector<Wavevector> directions = ray_directions(dimensions, 2);
  try {
    // Far out, a slower growth drowns in the rounding of a faster wave. So the last two that show
    // count.
    std::vector<double> before(directions.size());
    std::vector<bool> grows(directions.size());
    for (const double scale : {1, 10, 100, 1000}) {
      const std::vector<double> rates = growth_rates(linear, grid, directions, scale * highest);
      for (std::size_t i = 0; i < rates.size(); ++i) {
        if (rates[i] > 0) grows[i] = before[i] > 0 && rates[i] > 1.5 * before[i];
      }
      before = rates;
    }
    return std::count(grows.begin(), grows.end(), true) > 0;
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch)
    // A symbol overflows so far out, and nothing can be said.
  }
  return false;
}

}  // namespace

bool is_ill_posed(const SymbolMatrix& linear, const Grid& grid) {
  // The eigenvalues of L are those of its groups of fields that all depend on one another.
  const std::size_t count = linear.size();
  Coupling depends(count, std::vector<bool>(count));
  for (std::size_t row = 0; row < count; ++row) {
    for (std::size_t column = 0; column < count; ++column) {
      depends[row][column] = row == column || !linear[row][column].empty();
    }
  }
  depends = closure_of(depends);
  for (std::size_t first = 0; first < count; ++first) {
    std::vector<std::size_t> group;
    for (std::size_t other = 0; other < count; ++other) {
      if (depends[first][other] && depends[other][first]) group.push_back(other);
    }
    if (group[0] != first) continue;
    SymbolMatrix block;
    for (const std::size_t row : group) {
      block.emplace_back();
      for (const std::size_t column : group) block.back().push_back(linear[row][column]);
    }
    if (grows_without_bound(block, grid)) return true;
  }
  return false;
}

}  // namespace phistep::detail::equations
