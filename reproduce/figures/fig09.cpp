#include <phistep/integrators/stabilizer.hpp>
#include <phistep/reproduce/experiments/zds.hpp>
#include <phistep/reproduce/golden_check.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace phistep::reproduce::fig09 {
namespace {

constexpr const char* stem = "fig09_zds_hyperviscosity";
constexpr std::array powers{4, 6, 8};
constexpr const char* repartitioned = "spectral:pi/128";
constexpr const char* over_repartitioned = "spectral:pi/32";

/// gamma = 10^(8 - power) omega for omega = 1 to 10^6, and at order 8 on to the text's 10^10.
std::vector<std::string> viscosities(int power) {
  std::vector<std::string> all;
  for (int exponent = 8 - power; exponent <= (power == 8 ? 10 : 14 - power); exponent += 2) {
    all.push_back(fmt::format("hyper{}:1e{}", power, exponent));
  }
  return all;
}

std::vector<Setup> setups() {
  std::vector<Setup> all{{"erk4"}};
  for (const int power : powers) {
    for (const auto& stabilize : viscosities(power)) all.push_back({"erk4", stabilize});
  }
  all.push_back({"imrk4"});
  return all;
}

/// What the claims measure hyperviscosity against.
std::vector<Setup> comparisons() {
  return {{"erk4", repartitioned}, {"erk4", over_repartitioned}};
}

void plan(TaskList& plan) {
  plan_zds_curves(plan, setups());
  plan_zds_curves(plan, comparisons());
}

std::vector<DataFile> files(const Datasets& data) {
  return {{stem, zds_table(data, setups())}, {"fig09_comparison", zds_table(data, comparisons())}};
}

studies::Sheet sheet(const Datasets& data) {
  studies::Sheet sheet{.columns = 3, .panel_width = 265, .panel_height = 300};
  for (const int power : powers) {
    sheet.panels.push_back(zds_stabilizer_panel(data, "erk4", viscosities(power)));
    sheet.panels.back().title = fmt::format("ERK4, D = −diag(k{})", studies::superscript(power));
  }
  share_labels(sheet);
  return sheet;
}

std::string caption(const Datasets& data) {
  const auto eighth = viscosities(8);
  return fmt::format(
      "ERK4 with h⁵γD added to L, beside unmodified ERK4 and IMRK4. At order 8 the values γ = {} "
      "go past those of the paper's figure to test its text. {}",
      amount_list(std::span(eighth).subspan(4)), zds_description(data));
}

const ZdsCurve& curve(const Datasets& data, std::string_view stabilize) {
  return data.zds.at({"erk4", std::string(stabilize)});
}

/// The error over that of repartitioning, at the step where this ratio is worst.
double penalty(const Datasets& data, const std::string& stabilize) {
  return error_ratios(curve(data, stabilize), curve(data, repartitioned)).greatest;
}

std::string best_viscosity(const Datasets& data, int power) {
  const auto all = viscosities(power);
  return *std::min_element(all.begin(), all.end(), [&](const auto& a, const auto& b) {
    return penalty(data, a) < penalty(data, b);
  });
}

std::string penalty_text(const Datasets& data, const std::string& stabilize) {
  return fmt::format("up to {} times the error with {}", rounded(penalty(data, stabilize)),
                     amount_label(stabilize));
}

Finding fourth_order_fails(const Datasets& data) {
  Tally tally;
  const double steps = converges_from(curve(data, "hyper4:1e4"));
  tally.add("γ = 10⁴", steps >= converges_from(curve(data, "none")),
            fmt::format("converges from {} steps", steps));
  const double ratio = error_ratios(curve(data, "hyper4:1e10"), curve(data, "none")).least;
  tally.add("γ = 10¹⁰", ratio >= 1000, "at least " + rounded(ratio) + " times the error");
  return tally.finding();
}

Finding sixth_order_is_marginal(const Datasets& data) {
  const ZdsCurve& viscous = curve(data, "hyper6:1e6");
  const double steps = converges_from(viscous);
  const double ratio = error_ratios(viscous, curve(data, repartitioned)).least;
  return {fmt::format("converges from {} steps, with at least {} times the error", steps,
                      rounded(ratio)),
          verdict_if(steps < converges_from(curve(data, "none")) && ratio >= 10)};
}

Finding high_order_is_needed(const Datasets& data) {
  Tally tally;
  double lower_order = HUGE_VAL;
  for (const int power : powers) {
    const std::string best = best_viscosity(data, power);
    tally.require(fmt::format("order {}", power), penalty(data, best) < lower_order,
                  penalty_text(data, best));
    lower_order = penalty(data, best);
  }
  return tally.finding();
}

Finding printed_gamma_is_comparable(const Datasets& data) {
  return {penalty_text(data, "hyper8:1e10"), verdict_if(penalty(data, "hyper8:1e10") <= 10)};
}

Finding best_gamma_is_identical(const Datasets& data) {
  const std::string best = best_viscosity(data, 8);
  return {penalty_text(data, best), verdict_if(penalty(data, best) <= 2)};
}

Finding excess_keeps_the_order(const Datasets& data) {
  Tally tally;
  for (const int power : powers) {
    const ZdsCurve& viscous = curve(data, viscosities(power)[3]);
    const double order = observed_order(viscous);
    const double ratio = error_ratios(viscous, curve(data, repartitioned)).least;
    tally.add(fmt::format("order {}", power), order >= 3.5 && ratio >= 10,
              fmt::format("slope {:.1f}, at least {} times the error", order, rounded(ratio)));
  }
  return tally.finding();
}

Finding repartitioning_is_forgiving(const Datasets& data) {
  const auto sensitivity = [&](const std::string& stronger, const std::string& weaker) {
    return std::log(error_ratios(curve(data, stronger), curve(data, weaker)).geometric_mean) /
           std::log(Stabilizer(stronger).amount() / Stabilizer(weaker).amount());
  };
  const double viscous = sensitivity("hyper8:1e6", "hyper8:1e4");
  const double rotated = sensitivity(over_repartitioned, repartitioned);
  return {fmt::format("the error grows like γ to the power {:.2f}, and ρ to the power {:.2f}",
                      viscous, rotated),
          verdict_if(viscous > 0.5 && rotated < 0.1)};
}

std::vector<Check> check(const Datasets& data) {
  return {check_zds_errors(data, setups(), [](const Setup& setup) {
    return setup.stabilize.starts_with("hyper") || setup == Setup{"erk4"} ||
           setup == Setup{"imrk4"};
  })};
}

}  // namespace

Figure figure() {
  std::vector<Claim> claims{
      {"hyper4-fails",
       "Fourth-order hyperviscosity does not stabilize with a small γ, and ruins accuracy with a "
       "large one.",
       "With γ = 10⁴ the error stays below 0.01 from no fewer steps than unmodified. With γ = 10¹⁰ "
       "it is 1000 times the unmodified error where that converges.",
       Verdict::reproduced, fourth_order_fails},
      {"hyper6-marginal",
       "Sixth-order hyperviscosity helps a little at coarse steps and harms accuracy at fine ones.",
       "With γ = 10⁶ the error stays below 0.01 from fewer steps than unmodified, but is "
       "everywhere 10 times that of repartitioning with π/128.",
       Verdict::reproduced, sixth_order_is_marginal},
      {"hyper-needs-high-order", "Hyperviscosity works only with a derivative of high order.",
       "With each order's best γ, the worst ratio to the error of repartitioning with π/128 falls "
       "from order 4 to 6 to 8.",
       Verdict::reproduced, high_order_is_needed},
      {"hyper8-gamma-1e10",
       "Eighth-order hyperviscosity with γ = 10¹⁰ is comparable to repartitioning.",
       "Its error is at most 10 times that of repartitioning with π/128, wherever the latter is "
       "between 10⁻⁹ and 0.01.",
       Verdict::not_reproduced, printed_gamma_is_comparable},
      {"hyper8-nearly-identical",
       "Well-chosen eighth-order hyperviscosity gives nearly the results of repartitioning.",
       "With the best γ, that ratio is at most 2.", Verdict::not_reproduced,
       best_gamma_is_identical},
      {"hyper-excess-keeps-order",
       "Too much hyperviscosity keeps the order but raises the error constant.",
       "With each order's fourth γ the slope is at least 3.5, and the error everywhere at least 10 "
       "times that of repartitioning with π/128.",
       Verdict::reproduced, excess_keeps_the_order},
      {"repartitioning-forgiving",
       "Repartitioning is less sensitive to overdamping than hyperviscosity.",
       "From γ = 10⁴ to 10⁶ at order 8 the error grows faster than √γ; from ρ = π/128 to π/32, "
       "slower than ρ to the power 0.1.",
       Verdict::reproduced, repartitioning_is_forgiving}};
  return {"fig09",    stem,
          "Figure 9", "Convergence on ZDS with hyperviscosity",
          plan,       files,
          sheet,      caption,
          check,      std::move(claims)};
}

}  // namespace phistep::reproduce::fig09
