#include <phistep/integrators/stabilizer.hpp>
#include <phistep/reproduce/experiments/zds.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace phistep::reproduce::fig07 {
namespace {

constexpr const char* stem = "fig07_zds_spectrum";

std::vector<std::string> stabilizers() {
  std::vector<std::string> all{"none"};
  for (const auto& kind : zds_repartitionings()) {
    all.insert(all.end(), kind.stabilizers.begin(), kind.stabilizers.end());
  }
  return all;
}

void plan(TaskList& plan) {
  for (const auto& stabilize : stabilizers()) plan_zds_eigenvalues(plan, stabilize);
}

std::vector<DataFile> files(const Datasets& data) {
  const auto k = zds_problem().grid().wavenumbers(0);
  studies::Table table{{"stabilize", "k", "re", "im"}, {}};
  for (const auto& stabilize : stabilizers()) {
    const Vector& values = data.zds_eigenvalues.at(stabilize);
    for (std::size_t i = 0; i < k.size(); ++i) {
      table.rows.push_back({stabilize, k[i], values[i].real(), values[i].imag()});
    }
  }
  return {{stem, table}};
}

studies::Panel panel(const Datasets& data, const Repartitioning& kind) {
  // These curves belong to no method, so they take no method's colour or marker.
  constexpr std::array<studies::Colour, 5> colours{0x999999, 0x7ad151, 0x22a884, 0x2a788e,
                                                   0x440154};
  studies::Panel panel{.title = kind.title};
  studies::Extent re;
  studies::Extent im;
  for (std::size_t i = 0; i <= kind.stabilizers.size(); ++i) {
    const std::string stabilize = i == 0 ? "none" : kind.stabilizers[i - 1];
    studies::Series series{{}, {colours[i], studies::Marker::circle, false, 0, 0.7, 0.45}};
    for (const Complex value : data.zds_eigenvalues.at(stabilize)) {
      series.points.push_back({value.imag(), value.real()});
      re.include(value.real());
      im.include(value.imag());
    }
    std::sort(series.points.begin(), series.points.end(),
              [](studies::Point a, studies::Point b) { return a.x < b.x; });
    panel.series.push_back(series);
    panel.legend.push_back({amount_label(stabilize), series.style});
  }
  panel.x = studies::scale_around("imaginary part", im);
  panel.y = studies::scale_around("real part", re);
  return panel;
}

studies::Sheet sheet(const Datasets& data) {
  studies::Sheet sheet{.panel_width = 680, .panel_height = 150};
  for (const auto& kind : zds_repartitionings()) sheet.panels.push_back(panel(data, kind));
  return sheet;
}

std::string caption(const Datasets& /*data*/) {
  const auto& kinds = zds_repartitionings();
  return fmt::format(
      "The {} eigenvalues of L + εD on ZDS, with the real part upwards. Third order: ε = tan ρ for "
      "ρ = {}. Second order: ρ = {}. Zeroth order: ε = {}.",
      zds_problem().grid().modes(), amount_list(kinds[0].stabilizers),
      amount_list(kinds[1].stabilizers), amount_list(kinds[2].stabilizers));
}

/// How far an eigenvalue has turned from the imaginary axis, less the stabilizer's rho.
double extra_rotation(Complex value, const std::string& stabilize) {
  return std::atan2(-value.real(), std::abs(value.imag())) - Stabilizer(stabilize).amount();
}

Finding third_order_rotates(const Datasets& data) {
  double distance = 0;
  for (const auto& stabilize : zds_repartitionings()[0].stabilizers) {
    for (const Complex value : data.zds_eigenvalues.at(stabilize)) {
      if (value != 0.0) distance = std::max(distance, std::abs(extra_rotation(value, stabilize)));
    }
  }
  return {"the angles are within " + rounded(distance), verdict_if(distance < 1e-12)};
}

Finding second_order_rotates_unevenly(const Datasets& data) {
  std::size_t count = 0;
  std::size_t as_claimed = 0;
  for (const auto& stabilize : zds_repartitionings()[1].stabilizers) {
    for (const Complex value : data.zds_eigenvalues.at(stabilize)) {
      const double size = std::abs(value.imag());
      if (size == 0 || std::abs(size - 1) < 1e-12) continue;
      ++count;
      as_claimed += (extra_rotation(value, stabilize) > 0) == (size < 1) ? 1 : 0;
    }
  }
  return {fmt::format("{} of {} eigenvalues", as_claimed, count), verdict_if(as_claimed == count)};
}

}  // namespace

Figure figure() {
  std::vector<Claim> claims{
      {"third-order-rotates",
       "Third-order repartitioning turns every eigenvalue by ρ into the left half-plane.",
       "Each angle from the imaginary axis is within 10⁻¹² of ρ, with ε = tan ρ in place of the "
       "printed formula.",
       Verdict::reproduced, third_order_rotates},
      {"second-order-rotates-unevenly",
       "Second-order repartitioning turns the small eigenvalues too far and the large ones too "
       "little.",
       "The angle exceeds ρ exactly for the eigenvalues of L below 1 in size.", Verdict::reproduced,
       second_order_rotates_unevenly}};
  return {"fig07",    stem,
          "Figure 7", "The spectrum of the repartitioned operator",
          plan,       files,
          sheet,      caption,
          nullptr,    std::move(claims)};
}

}  // namespace phistep::reproduce::fig07
