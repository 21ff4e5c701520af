#include <phistep/integrators/internal/run.hpp>
#include <phistep/reproduce/experiments/common.hpp>
#include <phistep/spectral/transform.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

namespace phistep::reproduce {
namespace {

std::string amount_of(std::string_view stabilize) {
  return typeset(stabilize.substr(stabilize.find(':') + 1));
}

}  // namespace

detail::RunOptions run_options(const detail::Model& problem, const Setup& setup,
                               std::size_t steps) {
  return {.method = find_method(setup.method),
          .stabilizer = Stabilizer(setup.stabilize),
          .end = problem.defaults.end,
          .steps = steps};
}

Vector end_field(const detail::Model& problem, const studies::Trajectory& run) {
  if (!run.completed) return Vector(problem.grid().points(), std::nan(""));
  return detail::spectral::Transform(problem.grid()).field(run.snapshots.back());
}

History to_history(const studies::Payload& payload, const detail::RunOptions& options) {
  History history;
  for (Vector& modes : studies::to_trajectory(payload).snapshots) {
    history.push_back({detail::snapshot_time(options, history.size()), std::move(modes)});
  }
  return history;
}

std::string typeset(std::string_view number) {
  if (number.starts_with("pi")) return "π" + std::string(number.substr(2));
  const auto exponent_at = number.find('e');
  if (exponent_at == std::string_view::npos) return std::string(number);
  std::string mantissa(number.substr(0, exponent_at));
  const int exponent = std::stoi(std::string(number.substr(exponent_at + 1)));
  if (exponent == 0) return mantissa;
  return (mantissa == "1" ? "" : mantissa + "×") + "10" + studies::superscript(exponent);
}

std::string amount_label(std::string_view stabilize) {
  if (stabilize == "none") return "unmodified";
  const char* symbol = stabilize.starts_with("shift")   ? "ε = "
                       : stabilize.starts_with("hyper") ? "γ = "
                                                        : "ρ = ";
  return symbol + amount_of(stabilize);
}

std::string rounded(double value) {
  if (!std::isfinite(value)) return "overflow";
  if (value < 0) return "−" + rounded(-value);
  if (value == 0 || (std::abs(value) >= 0.01 && std::abs(value) < 999)) {
    return fmt::format("{:.3g}", value);
  }
  return typeset(fmt::format("{:.1e}", value));
}

std::string amount_list(std::span<const std::string> stabilizers) {
  std::vector<std::string> amounts;
  for (const auto& stabilize : stabilizers) amounts.push_back(amount_of(stabilize));
  return fmt::format("{}", fmt::join(amounts, ", "));
}

studies::Style neutral_style(std::size_t index, std::size_t count) {
  return studies::variant_style({.colour = 0x666666}, index, count);
}

studies::LegendEntry method_entry(std::string_view method) {
  return {method_label(method), studies::method_style(method)};
}

void share_labels(studies::Sheet& sheet) {
  for (std::size_t i = 0; i < sheet.panels.size(); ++i) {
    studies::Panel& panel = sheet.panels[i];
    if (i % sheet.columns != 0) panel.y.label.clear();
    if (i + sheet.columns < sheet.panels.size()) panel.x.label.clear();
    if ((i + 1) % sheet.columns != 0) panel.colour_bar = false;
  }
}

Array vector_array(std::string name, std::vector<double> values) {
  const std::size_t size = values.size();
  return {std::move(name), {size}, std::move(values)};
}

}  // namespace phistep::reproduce
