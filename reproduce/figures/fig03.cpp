#include <phistep/reproduce/experiments/stability.hpp>
#include <phistep/reproduce/golden_check.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace phistep::reproduce::fig03 {
namespace {

constexpr const char* stem = "fig03_stability";

void plan(TaskList& plan) {
  plan_maps(plan, wide_windows("0"));
}

std::vector<DataFile> files(const Datasets& data) {
  return {{stem, map_arrays(data, wide_windows("0"))}};
}

studies::Sheet sheet(const Datasets& data) {
  studies::Sheet sheet{.columns = 3, .panel_width = 252, .panel_height = 252};
  for (const Window& window : wide_windows("0")) {
    sheet.panels.push_back(studies::region_panel(data.maps.at(window)));
    sheet.panels.back().title = method_label(window.method);
  }
  sheet.panels.front().legend = studies::region_legend();
  for (const Window& window : wide_windows("0")) {
    sheet.panels.push_back(studies::amplification_panel(data.maps.at(window)));
  }
  share_labels(sheet);
  return sheet;
}

std::string caption(const Datasets& data) {
  return fmt::format(
      "The growth per step |R| of the unmodified methods on h y′ = ik₁ y + ik₂ y, the first term "
      "being L; for EPBM5 it is a spectral radius. Above: the regions |R| ≤ 1 and |R| ≤ {0}. "
      "Below: |R| − 1 on a scale that is logarithmic on both sides of 0, red where unstable. Each "
      "panel has {1} × {1} points, and each method its own range of k₂.",
      studies::extended_bound, data.sizes.map_points);
}

Finding disconnected(const Datasets& data) {
  return judge_reach(data, wide_windows("0"), Region::split);
}

Finding connected_when_extended(const Datasets& data) {
  return judge_reach(data, wide_windows("0"), Region::connected, studies::extended_bound);
}

Finding neutral_without_n(const Datasets& data) {
  Tally tally;
  for (const Window& window : wide_windows("0")) {
    double distance = 0;
    for (const double value : zero_line(data.maps.at(window))) {
      distance = std::max(distance, std::abs(value - 1));
    }
    tally.add(method_label(window.method), distance < 1e-12, "within " + rounded(distance));
  }
  return tally.finding();
}

/// The greatest |R| - 1 over the middle quarter of k2, in the sixth of k1 numbered `part`.
double excess(const studies::StabilityMap& map, std::size_t part) {
  double greatest = 0;
  for (std::size_t i = part * map.k1.count / 6; i < (part + 1) * map.k1.count / 6; ++i) {
    for (std::size_t j = 3 * map.k2.count / 8; j <= 5 * map.k2.count / 8; ++j) {
      greatest = std::max(greatest, map.amplification[i * map.k2.count + j] - 1);
    }
  }
  return greatest;
}

Finding instability_fades(const Datasets& data) {
  Tally tally;
  for (const Window& window : wide_windows("0")) {
    const double early = excess(data.maps.at(window), 1);
    const double late = excess(data.maps.at(window), 5);
    tally.add(method_label(window.method), late < early,
              fmt::format("from {} to {}", rounded(early), rounded(late)));
  }
  return tally.finding();
}

std::vector<Check> check(const Datasets& data) {
  return check_maps(data, wide_windows("0"));
}

}  // namespace

Figure figure() {
  std::vector<Claim> claims{
      {"regions-disconnected",
       "Apart from the line k₂ = 0, the unmodified stability regions are disconnected.",
       "No chain of neighbouring points with |R| < 1 leads from k₁ = 0 to k₁ = 60 off that line. "
       "Points where |R| is within 10⁻¹⁴ of 1 count as part of the line.",
       Verdict::reproduced, disconnected},
      {"regions-connect-at-1.01",
       "The instabilities are small: allowing |R| ≤ 1.01 connects the regions.",
       "A chain of neighbouring points with |R| < 1.01 leads from k₁ = 0 to k₁ = 60 off the line "
       "k₂ = 0.",
       Verdict::reproduced, connected_when_extended},
      {"neutral-on-zero-line", "On the line k₂ = 0 every method sits on the border of stability.",
       "|R| is within 10⁻¹² of 1 at every k₁.", Verdict::reproduced, neutral_without_n},
      {"instability-fades", "The instabilities shrink as k₁ grows.",
       "Over the middle quarter of the k₂ range, the greatest |R| − 1 is smaller for k₁ from 50 to "
       "60 than from 10 to 20.",
       Verdict::reproduced, instability_fades}};
  return {"fig03", stem,  "Figure 3",       "Stability without repartitioning", plan, files, sheet,
          caption, check, std::move(claims)};
}

}  // namespace phistep::reproduce::fig03
