#include <phistep/equations/expressions/sample.hpp>
#include <phistep/equations/operators/limits.hpp>

#include <cmath>
#include <limits>

namespace phistep::detail::equations {
namespace {

/// Of f(d) as d falls to 0 from `scale`. Small d suffer cancellation, as in (1 - cos d) / d^2. So
/// this extrapolates by Richardson's table over halvings of d, and takes the entry that differs
/// least from its neighbours (Ridders, Adv. Eng. Software 4, 1982).
Limit one_sided_limit(const std::function<Complex(double)>& f, double scale) {
  constexpr std::size_t highest_order = 6;
  constexpr int halvings = 24;
  Limit limit;
  double least_error = std::numeric_limits<double>::infinity();
  Vector before;
  for (int halving = 0; halving <= halvings; ++halving) {
    Vector row{f(std::ldexp(scale, -halving))};
    for (std::size_t order = 1; order <= std::min(before.size(), highest_order); ++order) {
      const Complex last = row.back();
      row.push_back(last +
                    (last - before[order - 1]) / (std::ldexp(1.0, static_cast<int>(order)) - 1));
      const double error =
          std::max(std::abs(row.back() - last), std::abs(row.back() - before[order - 1]));
      if (error < least_error) {
        least_error = error;
        limit = {Limit::Kind::finite, row.back()};
      }
    }
    if (least_error <= 1e-11 * std::abs(limit.value)) return limit;
    before = std::move(row);
  }
  // It is no power series: a pole, a logarithm, or a fractional power.
  const double far = std::abs(f(1e-3 * scale));
  const double near = std::abs(f(1e-6 * scale));
  if (std::isnan(near)) return {};
  if (near > 1.2 * far || std::isinf(near)) return {Limit::Kind::infinite};
  if (near < far / 2) return {Limit::Kind::finite};
  // A fractional power has died out this close. A value that cancellation has spoiled is far off.
  const Complex closest = f(1e-60 * scale);
  if (std::abs(closest - limit.value) < 1e-2 * std::abs(limit.value)) limit.value = closest;
  return limit;
}

}  // namespace

Limit limit_at(const std::function<Complex(const Wavevector&)>& formula, const Wavevector& k,
               const Grid& grid) {
  Complex total = 0;
  int count = 0;
  for (std::size_t axis = 0; axis < grid.axes().size(); ++axis) {
    for (const double sign : {1.0, -1.0}) {
      const auto nearby = [&](double distance) {
        Wavevector moved = k;
        moved[axis] += sign * distance;
        return formula(moved);
      };
      const Limit limit = one_sided_limit(nearby, grid.unit_wavenumber(axis) / 2);
      if (limit.kind == Limit::Kind::infinite) return limit;
      total += limit.value;
      count += limit.kind == Limit::Kind::finite ? 1 : 0;
    }
  }
  return count == 0 ? Limit{} : Limit{Limit::Kind::finite, total / static_cast<double>(count)};
}

}  // namespace phistep::detail::equations
