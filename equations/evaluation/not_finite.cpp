#include <phistep/equations/evaluation/evaluator.hpp>
#include <phistep/equations/evaluation/not_finite.hpp>
#include <phistep/equations/expressions/print.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace phistep::detail::equations {
namespace {

std::vector<double> real_parts(const Expression& expression,
                               std::span<const std::string> components, const Grid& grid,
                               double time, std::span<const Complex> modes) {
  const TransformPlan plan = plan_values(call("re", expression), components, grid);
  return Evaluator(plan, grid, "").values(time, modes);
}

/// Empty if it is the size of the argument that is to blame.
std::string what_went_wrong(const Expression& node, double argument) {
  if (!(std::abs(argument) < 1e30)) return "";
  if (is_call(node, "sqrt")) return "the root of a negative number";
  if (is_call(node, "log")) return "the logarithm of a number that is not positive";
  if (is_call(node, "asin") || is_call(node, "acos")) return "not real outside [-1, 1]";
  if (node->kind == Kind::call) return "too large";
  if (std::abs(argument) < 1e-30 && node->operands[1]->coefficient.real() < 0) {
    return "a division by zero";
  }
  return argument < 0 && as_whole_power(node).exponent == 1
             ? "a fractional power of a negative number"
             : "";
}

/// Nothing if `node` is finite.
std::optional<std::string> trace(const Expression& node, std::span<const std::string> components,
                                 const Grid& grid, double time, std::span<const Complex> modes) {
  if (is_steady(node)) return {};
  for (const Expression& operand : node->operands) {
    if (auto found = trace(operand, components, grid, time, modes)) return found;
  }
  if (node->kind != Kind::call && node->kind != Kind::power) return {};
  const std::vector<double> values = real_parts(node, components, grid, time, modes);
  const auto bad = std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
  const auto own = static_cast<std::size_t>(bad - values.begin());
  const std::size_t point =
      grid.ranks().min(bad == values.end() ? SIZE_MAX : grid.point_share().whole_index(own));
  if (point == SIZE_MAX) return {};
  const Expression& operand = node->operands[0];
  const std::vector<double> arguments = real_parts(operand, components, grid, time, modes);
  const double argument =
      grid.ranks().sum(grid.point_share().own.contains(point) ? arguments[own] : 0);
  const std::string wrong = what_went_wrong(node, argument);
  if (wrong.empty()) return "";
  const std::string place = is_uniform(operand) ? "" : place_text(grid, point) + ", ";
  return fmt::format("{} is {}: {} = {} at {}t = {}", quote(readable_text(node)), wrong,
                     readable_text(operand), brief(argument, 3), place, brief(time, 6));
}

}  // namespace

std::string trace_not_finite(const Expression& expression, std::span<const std::string> components,
                             const Grid& grid, double time, std::span<const Complex> modes) {
  return trace(expression, components, grid, time, modes).value_or("");
}

}  // namespace phistep::detail::equations
