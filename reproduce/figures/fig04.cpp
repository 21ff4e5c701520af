#include <phistep/reproduce/experiments/stability.hpp>
#include <phistep/reproduce/golden_check.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace phistep::reproduce::fig04 {
namespace {

constexpr const char* stem = "fig04_repartitioned_stability";
constexpr std::array angles{"0", "pi/2048", "pi/512", "pi/128", "pi/32"};

std::vector<Window> windows() {
  std::vector<Window> all;
  for (const char* rho : angles) {
    for (const Window& window : wide_windows(rho)) all.push_back(window);
  }
  return all;
}

void plan(TaskList& plan) {
  plan_maps(plan, windows());
}

std::vector<DataFile> files(const Datasets& data) {
  return {{stem, map_arrays(data, windows())}};
}

studies::Sheet sheet(const Datasets& data) {
  return damping_sheet(data, windows(), paper_methods.size(), -1);
}

std::string caption(const Datasets& data) {
  return "Stability regions in the windows of Figure 3, with more repartitioning from row to "
         "row. " +
         damping_description(data);
}

Finding least_angle_connects(const Datasets& data) {
  return judge_reach(data, wide_windows("pi/2048"), Region::connected);
}

Finding zero_line_is_damped(const Datasets& data) {
  Tally tally;
  for (std::size_t i = 0; i < paper_methods.size(); ++i) {
    double greatest = 0;
    for (const char* rho : std::span(angles).subspan(1)) {
      const auto line = zero_line(data.maps.at(wide_windows(rho)[i]));
      greatest = std::max(greatest, *std::max_element(line.begin() + 1, line.end()));
    }
    tally.add(method_label(paper_methods[i]), studies::is_within(greatest),
              "|R| − 1 up to " + rounded(greatest - 1));
  }
  return tally.finding();
}

Finding damping_grows(const Datasets& data) {
  Tally tally;
  for (std::size_t i = 0; i < paper_methods.size(); ++i) {
    std::vector<double> values;
    std::vector<std::string> texts;
    for (const char* rho : angles) {
      values.push_back(zero_line(data.maps.at(wide_windows(rho)[i])).back());
      texts.push_back(rounded(values.back()));
    }
    const bool falls =
        std::adjacent_find(values.begin(), values.end(), std::less_equal()) == values.end();
    tally.add(method_label(paper_methods[i]), falls, fmt::format("{}", fmt::join(texts, ", ")));
  }
  return tally.finding();
}

std::vector<Check> check(const Datasets& data) {
  return check_maps(data, windows());
}

}  // namespace

Figure figure() {
  std::vector<Claim> claims{
      {"small-angle-connects", "A rotation of only ρ = π/2048 connects the stability regions.",
       "A chain of neighbouring points with |R| < 1 leads from k₁ = 0 to k₁ = 60 off the line k₂ = "
       "0.",
       Verdict::reproduced, least_angle_connects},
      {"zero-line-damped", "Repartitioning brings |R| below 1 along k₂ = 0 for every k₁ ≠ 0.",
       "For each ρ > 0 of the figure, |R| ≤ 1 + 10⁻¹⁴ on that line.", Verdict::partly,
       zero_line_is_damped},
      {"damping-grows", "A larger ρ damps the fast modes more.",
       "|R| at k₁ = 60, k₂ = 0 falls from each row of the figure to the next.", Verdict::reproduced,
       damping_grows}};
  return {"fig04", stem,  "Figure 4",       "Stability with repartitioning", plan, files, sheet,
          caption, check, std::move(claims)};
}

}  // namespace phistep::reproduce::fig04
