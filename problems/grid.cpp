#include <phistep/integrators/detail/text.hpp>
#include <phistep/problems/detail/fourier/axis_modes.hpp>
#include <phistep/problems/grid.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>
#include <utility>

namespace phistep {
namespace {

constexpr std::size_t most_points_per_axis = std::size_t{1} << 28U;

}  // namespace

detail::AxisModes::AxisModes(std::size_t axis_points, Dealias dealias, FieldKind kind)
    : points(axis_points) {
  const std::size_t highest = dealias == Dealias::none
                                  ? points / 2
                                  : (points - 1) / (dealias == Dealias::two_thirds ? 3 : 4);
  nonnegative = highest + 1;
  negative = kind == FieldKind::real ? 0 : std::min(highest, (points - 1) / 2);
}

Grid::Grid(std::vector<Axis> axes, FieldKind kind, Dealias dealias)
    : axes_(std::move(axes)), kind_(kind), dealias_(dealias) {
  if (axes_.empty() || axes_.size() > 2) throw InputError("a grid has one or two axes");
  for (const Axis& axis : axes_) {
    if (axis.points == 0 || axis.points > most_points_per_axis) {
      throw InputError("the number of points must be from 1 to " +
                       std::to_string(most_points_per_axis) + ", not " +
                       std::to_string(axis.points));
    }
    if (!(axis.lower < axis.upper) || !std::isfinite(axis.upper - axis.lower)) {
      throw InputError("a domain must be finite and run upwards, not from " +
                       detail::brief(axis.lower) + " to " + detail::brief(axis.upper));
    }
  }
}

std::size_t Grid::points() const {
  return axes_[0].points * (axes_.size() == 2 ? axes_[1].points : 1);
}

std::size_t Grid::modes() const {
  const detail::AxisModes last(axes_.back().points, dealias_, kind_);
  if (axes_.size() == 1) return last.count();
  const detail::AxisModes first(axes_[0].points, dealias_, FieldKind::complex);
  const std::size_t halved = last.count() > 1 && last.self_conjugate(last.count() - 1) ? 2 : 1;
  return last.count() * first.count() - (kind_ == FieldKind::real ? halved * first.negative : 0);
}

std::vector<double> Grid::coordinates(std::size_t axis) const {
  const auto [lower, upper, count] = axes_.at(axis);
  std::vector<double> values(count);
  for (std::size_t i = 0; i < count; ++i) {
    values[i] = lower + (upper - lower) * static_cast<double>(i) / static_cast<double>(count);
  }
  return values;
}

std::vector<int> Grid::mode_numbers(std::size_t axis) const {
  if (axis >= axes_.size()) throw InputError("the grid has no such axis");
  std::vector<int> numbers;
  numbers.reserve(modes());
  detail::for_columns(*this, [&](int column_number, const detail::AxisModes& column) {
    for (std::size_t i = 0; i < column.count(); ++i) {
      numbers.push_back(axis + 1 == axes_.size() ? column_number : column.number(i));
    }
  });
  return numbers;
}

std::vector<double> Grid::wavenumbers(std::size_t axis) const {
  const std::vector<int> numbers = mode_numbers(axis);
  const double unit = 2 * std::numbers::pi / (axes_[axis].upper - axes_[axis].lower);
  std::vector<double> values(numbers.size());
  std::transform(numbers.begin(), numbers.end(), values.begin(), [&](int m) { return unit * m; });
  return values;
}

Vector Grid::derivative(DerivativeOrder order) const {
  if (order[0] < 0 || order[1] < 0) throw InputError("the order of a derivative is negative");
  const std::array<Complex, 4> powers_of_i{Complex(1, 0), {0, 1}, {-1, 0}, {0, -1}};
  Vector symbol(modes(), powers_of_i[(order[0] + order[1]) % 4]);
  for (std::size_t axis = 0; axis < order.size(); ++axis) {
    if (order[axis] == 0) continue;
    const std::vector<int> numbers = mode_numbers(axis);
    const std::vector<double> k = wavenumbers(axis);
    for (std::size_t mode = 0; mode < symbol.size(); ++mode) {
      const bool nyquist = 2 * numbers[mode] == static_cast<int>(axes_[axis].points);
      symbol[mode] *= nyquist && order[axis] % 2 == 1 ? 0 : std::pow(k[mode], order[axis]);
    }
  }
  return symbol;
}

}  // namespace phistep
