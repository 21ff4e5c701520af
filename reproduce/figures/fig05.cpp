#include <phistep/integrators/stability.hpp>
#include <phistep/reproduce/experiments/stability.hpp>
#include <phistep/reproduce/golden_check.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace phistep::reproduce::fig05 {
namespace {

constexpr const char* stem = "fig05_overpartitioning";
constexpr double pi = std::numbers::pi;
constexpr int halvings = 12;

std::vector<Window> windows() {
  return {{"erk4", "pi/4", 6, 3}, {"esdc6", "pi/3", 6, 3}, {"epbm5", "pi/6", 6, 3}};
}

/// The rho from which |R| exceeds `bound` somewhere on the line k2 = 0 of `map`.
double split_angle(const studies::StabilityMap& map, double bound) {
  const Method method = find_method(map.method);
  const std::vector<double> line = map.k1.values();
  double whole = 0;
  double split = pi / 2;
  for (int i = 0; i < halvings; ++i) {
    const double rho = (whole + split) / 2;
    const bool holds = std::all_of(line.begin(), line.end(), [&](double k1) {
      return studies::is_within(amplification(method, k1, 0, rho), bound);
    });
    (holds ? whole : split) = rho;
  }
  return split;
}

void plan(TaskList& plan) {
  plan_maps(plan, windows());
  for (const Window& window : windows()) {
    const auto map = empty_map(window, plan.sizes().map_points);
    const studies::Task search{
        0.2, [map] {
          return studies::Payload{split_angle(map, studies::extended_bound), split_angle(map, 1)};
        }};
    plan.add("split angle " + window.method, {search},
             [window](Datasets& data, const studies::Payload& result) {
               data.split_angles[window.method] = {result[0], result[1]};
             });
  }
}

std::vector<DataFile> files(const Datasets& data) {
  studies::Table table{{"method", "bound", "rho"}, {}};
  for (const auto& [method, angles] : data.split_angles) {
    table.rows.push_back({method, studies::extended_bound, angles.extended});
    table.rows.push_back({method, 1.0, angles.strict});
  }
  return {{stem, map_arrays(data, windows())}, {"fig05_split_angles", table}};
}

studies::Sheet sheet(const Datasets& data) {
  return damping_sheet(data, windows(), windows().size(), -0.2);
}

std::string caption(const Datasets& data) {
  return fmt::format(
      "Stability regions near the origin with too much repartitioning. {} The angle at which the "
      "line k₂ = 0 leaves each region comes from {} bisections of ρ.",
      damping_description(data), halvings);
}

Finding regions_split(const Datasets& data) {
  Tally tally;
  for (const Window& window : windows()) {
    const auto line = zero_line(data.maps.at(window));
    const double greatest = *std::max_element(line.begin(), line.end());
    tally.add(method_label(window.method), greatest > studies::extended_bound,
              fmt::format("|R| up to {:.3f}", greatest));
  }
  return tally.finding();
}

Finding order_of_splits(const Datasets& data) {
  Tally tally;
  SplitAngles before;
  for (const char* method : {"epbm5", "erk4", "esdc6"}) {
    const SplitAngles& angles = data.split_angles.at(method);
    tally.require(method_label(method),
                  angles.extended > before.extended && angles.strict > before.strict,
                  fmt::format("ρ = {:.2f} ≈ π/{:.1f} (past 1 from {:.2g})", angles.extended,
                              pi / angles.extended, angles.strict));
    before = angles;
  }
  return tally.finding();
}

Finding only_extreme_angles_split(const Datasets& data) {
  Tally tally;
  for (const char* method : paper_methods) {
    const double ratio = std::tan(data.split_angles.at(method).extended);
    tally.add(method_label(method), ratio > 1, fmt::format("tan ρ = {:.2f}", ratio));
  }
  return tally.finding();
}

std::vector<Check> check(const Datasets& data) {
  return check_maps(data, windows());
}

}  // namespace

Figure figure() {
  std::vector<Claim> claims{
      {"large-angle-splits", "Too large a ρ splits the stability regions along k₂ = 0.",
       "At the figure's angles, |R| exceeds 1.01 somewhere on that line.", Verdict::reproduced,
       regions_split},
      {"split-order", "ESDC6 bears the most repartitioning and EPBM5 the least.",
       "The least ρ at which |R| passes 1.01 on that line, and the least at which it passes 1, "
       "rise from EPBM5 through ERK4 to ESDC6.",
       Verdict::reproduced, order_of_splits},
      {"split-needs-extreme-angle",
       "The regions split only when the eigenvalues' real parts outweigh their imaginary parts.",
       "tan ρ > 1 where |R| first passes 1.01 on that line.", Verdict::partly,
       only_extreme_angles_split}};
  return {"fig05", stem,    "Figure 5", "Too much repartitioning", plan, files,
          sheet,   caption, check,      std::move(claims)};
}

}  // namespace phistep::reproduce::fig05
