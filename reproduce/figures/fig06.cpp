#include <phistep/reproduce/experiments/stability.hpp>
#include <phistep/reproduce/golden_check.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace phistep::reproduce::fig06 {
namespace {

constexpr const char* stem = "fig06_imex_stability";

std::vector<Window> windows() {
  std::vector<Window> all;
  for (const char* rho : {"0", "pi/256", "pi/128", "pi/64"}) all.push_back({"imrk4", rho, 6, 1});
  return all;
}

void plan(TaskList& plan) {
  plan_maps(plan, windows());
}

std::vector<DataFile> files(const Datasets& data) {
  return {{stem, map_arrays(data, windows())}};
}

studies::Sheet sheet(const Datasets& data) {
  return damping_sheet(data, windows(), windows().size(), -0.04);
}

std::string caption(const Datasets& data) {
  return "Stability regions of IMRK4 near the origin, with more repartitioning from left to "
         "right. " +
         damping_description(data);
}

Finding zero_line_turns_unstable(const Datasets& data) {
  Tally tally;
  for (const Window& window : windows()) {
    const auto line = zero_line(data.maps.at(window));
    const double greatest = *std::max_element(line.begin(), line.end());
    const std::string label = "ρ = " + typeset(window.rho);
    if (window.rho == "0") {
      tally.require(label, studies::is_within(greatest), rounded(greatest - 1));
    } else {
      tally.add(label, !studies::is_within(greatest), rounded(greatest - 1));
    }
  }
  return tally.finding();
}

Finding region_splits(const Datasets& data) {
  const double without = reach(data.maps.at(windows().front()));
  const double with = reach(data.maps.at(windows().back()));
  const double across = windows().front().k1_limit;
  return {fmt::format("reaches k₁ = {:.3g} with ρ = 0, and {:.3g} with ρ = {}", without, with,
                      typeset(windows().back().rho)),
          verdict_if(without == across && with < across)};
}

std::vector<Check> check(const Datasets& data) {
  return check_maps(data, windows());
}

}  // namespace

Figure figure() {
  std::vector<Claim> claims{
      {"imrk4-destabilized", "Even a small ρ makes IMRK4 unstable along k₂ = 0.",
       "The greatest |R| − 1 on that line is at most 10⁻¹⁴ for ρ = 0, and above it for each other "
       "ρ.",
       Verdict::reproduced, zero_line_turns_unstable},
      {"imrk4-splits", "A larger ρ splits the stability region of IMRK4.",
       "A chain of neighbouring points with |R| < 1 leads from k₁ = 0 to k₁ = 6 for ρ = 0, but not "
       "for ρ = π/64.",
       Verdict::reproduced, region_splits}};
  return {"fig06", stem,  "Figure 6",       "Repartitioning an IMEX method", plan, files, sheet,
          caption, check, std::move(claims)};
}

}  // namespace phistep::reproduce::fig06
