#include <phistep/reproduce/experiments/zds.hpp>
#include <phistep/reproduce/golden_check.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace phistep::reproduce::fig02 {
namespace {

constexpr const char* stem = "fig02_zds_convergence";

std::vector<Setup> setups() {
  return {{"erk4"}, {"esdc6"}, {"epbm5"}, {"imrk4"}, {"rk4"}};
}

void plan(TaskList& plan) {
  plan_zds_curves(plan, setups());
}

std::vector<DataFile> files(const Datasets& data) {
  return {{stem, zds_table(data, setups())}};
}

studies::Sheet sheet(const Datasets& data) {
  studies::Sheet sheet{.panel_width = 500, .panel_height = 360};
  std::vector<studies::Series> curves;
  for (const Setup& setup : setups()) {
    sheet.legend.push_back(method_entry(setup.method));
    curves.push_back(zds_series(data.zds.at(setup), sheet.legend.back().style));
  }
  sheet.panels = {zds_panel(curves, {4, 5, 6})};
  return sheet;
}

std::string caption(const Datasets& data) {
  return "The unmodified exponential methods, IMRK4 and explicit RK4. " + zds_description(data);
}

Finding converge_near_rk4(const Datasets& data) {
  const double rk4 = converges_from(data.zds.at({"rk4"}));
  Tally tally;
  for (const char* method : paper_methods) {
    const double steps = converges_from(data.zds.at({method}));
    tally.add(method_label(method), std::isfinite(steps) && rk4 <= 4 * steps,
              fmt::format("from {} steps", steps));
  }
  tally.require("RK4", std::isfinite(rk4), fmt::format("from {} steps", rk4));
  return tally.finding();
}

Finding erk4_needs_ten_times_the_steps(const Datasets& data) {
  const double factor =
      converges_from(data.zds.at({"erk4"})) / static_cast<double>(data.sizes.zds_picture_steps);
  return {fmt::format("a factor of {}", rounded(factor)), verdict_if(factor >= 5 && factor <= 20)};
}

Finding coarse_steps_fail(const Datasets& data) {
  Tally tally;
  for (const std::string method : paper_methods) {
    std::size_t runs = 0;
    std::size_t blown = 0;
    std::size_t inaccurate = 0;
    for (const auto& [steps, run] : data.zds.at({method})) {
      if (steps > 5000) continue;
      ++runs;
      blown += std::isnan(run.error) ? 1 : 0;
      inaccurate += run.error > 0.1 ? 1 : 0;
    }
    tally.add(method_label(method), blown + (method == "epbm5" ? 0 : inaccurate) == runs,
              fmt::format("{} inaccurate and {} blown up of {}", inaccurate, blown, runs));
  }
  return tally.finding();
}

Finding imrk4_order(const Datasets& data) {
  const double order = observed_order(data.zds.at({"imrk4"}));
  return {fmt::format("order {:.2f}", order), verdict_if(std::abs(order - 4.5) <= 0.4)};
}

Finding imrk4_converges_everywhere(const Datasets& data) {
  const ZdsCurve& curve = data.zds.at({"imrk4"});
  const double steps = converges_from(curve);
  double others = HUGE_VAL;
  for (const char* method : paper_methods) {
    others = std::min(others, converges_from(data.zds.at({method})));
  }
  const auto& [fewest, coarsest] = *curve.begin();
  return {fmt::format("from {} steps, against {} for the best exponential method; at {} steps: {}",
                      steps, others, fewest, rounded(coarsest.error)),
          verdict_if(steps == static_cast<double>(fewest))};
}

std::vector<Check> check(const Datasets& data) {
  return {check_zds_reference(data), check_zds_errors(data, setups(), [](const Setup& setup) {
            return setup.stabilize == "none";
          })};
}

}  // namespace

Figure figure() {
  std::vector<Claim> claims{
      {"unmodified-near-rk4",
       "The unmodified exponential methods converge only near the step limit of explicit RK4.",
       "Each needs at least a quarter of RK4's steps before its error stays below 0.01.",
       Verdict::reproduced, converge_near_rk4},
      {"erk4-tenfold",
       "ERK4's instability goes only when the step of Figure 1 is cut about tenfold.",
       "Its error stays below 0.01 only from 5 to 20 times that figure's steps.",
       Verdict::reproduced, erk4_needs_ten_times_the_steps},
      {"coarse-steps-fail",
       "At coarse steps ERK4 and ESDC6 lose all accuracy, and EPBM5 is unusable.",
       "Every run of up to 5000 steps has an error above 0.1 or blows up; those of EPBM5 all blow "
       "up.",
       Verdict::reproduced, coarse_steps_fail},
      {"imrk4-order", "IMRK4 converges at an order of about 4.5.",
       "The least-squares slope over the errors between 10⁻⁹ and 0.01 is within 0.4 of 4.5.",
       Verdict::reproduced, imrk4_order},
      {"imrk4-full-range", "IMRK4 converges over the whole range of steps.",
       "Its error is below 0.01 at every step.", Verdict::not_reproduced,
       imrk4_converges_everywhere}};
  return {"fig02",    stem,
          "Figure 2", "Convergence on ZDS without repartitioning",
          plan,       files,
          sheet,      caption,
          check,      std::move(claims)};
}

}  // namespace phistep::reproduce::fig02
