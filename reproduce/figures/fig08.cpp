#include <phistep/integrators/method.hpp>
#include <phistep/reproduce/experiments/zds.hpp>
#include <phistep/reproduce/golden_check.hpp>

#include <fmt/format.h>

#include <cmath>

namespace phistep::reproduce::fig08 {
namespace {

constexpr const char* stem = "fig08_zds_repartitioning";

std::vector<Setup> setups() {
  std::vector<Setup> all;
  for (const char* method : paper_methods) {
    all.push_back({method});
    for (const auto& kind : zds_repartitionings()) {
      for (const auto& stabilize : kind.stabilizers) all.push_back({method, stabilize});
    }
  }
  all.push_back({"imrk4"});
  return all;
}

void plan(TaskList& plan) {
  plan_zds_curves(plan, setups());
}

std::vector<DataFile> files(const Datasets& data) {
  return {{stem, zds_table(data, setups())}};
}

studies::Sheet sheet(const Datasets& data) {
  studies::Sheet sheet{.columns = 3, .panel_width = 265, .panel_height = 270};
  for (const char* method : paper_methods) {
    for (const auto& kind : zds_repartitionings()) {
      sheet.panels.push_back(zds_stabilizer_panel(data, method, kind.stabilizers));
      sheet.panels.back().title = method_label(method) + ", " + kind.title;
    }
  }
  share_labels(sheet);
  return sheet;
}

/// The picture of the README.
studies::Sheet summary(const Datasets& data) {
  studies::Sheet sheet{.columns = 2, .panel_width = 340, .panel_height = 250};
  for (const char* method : paper_methods) sheet.legend.push_back(method_entry(method));
  for (const std::string stabilize : {"none", "spectral:pi/128"}) {
    std::vector<studies::Series> curves;
    curves.reserve(paper_methods.size());
    for (const char* method : paper_methods) {
      curves.push_back(zds_series(data.zds.at({method, stabilize}), studies::method_style(method)));
    }
    sheet.panels.push_back(zds_panel(curves, {4, 5, 6}));
    sheet.panels.back().title = stabilize == "none"
                                    ? "ZDS without repartitioning"
                                    : "With repartitioning, " + amount_label(stabilize);
  }
  share_labels(sheet);
  return sheet;
}

std::string caption(const Datasets& data) {
  return "Third-, second- and zeroth-order repartitioning of each exponential method, beside "
         "unmodified IMRK4. " +
         zds_description(data);
}

Finding least_angle_helps(const Datasets& data) {
  Tally tally;
  for (const char* method : paper_methods) {
    std::size_t steps = data.sizes.zds_steps.front();
    for (const auto& [count, run] : data.zds.at({method})) {
      if (!(run.error < converging_level)) steps = count;
    }
    const double before = data.zds.at({method}).at(steps).error;
    const double after = data.zds.at({method, "spectral:pi/2048"}).at(steps).error;
    tally.add(method_label(method), std::isnan(before) ? after < 1 : after < before / 10,
              fmt::format("from {} to {} at {} steps", rounded(before), rounded(after), steps));
  }
  return tally.finding();
}

Finding convergence_is_restored(const Datasets& data) {
  Tally tally;
  for (const char* method : paper_methods) {
    const ZdsCurve& curve = data.zds.at({method, "spectral:pi/128"});
    const double order = observed_order(curve);
    tally.add(method_label(method),
              converges_from(curve) <= converges_from(data.zds.at({"imrk4"})) &&
                  order >= find_method(method).order - 0.5,
              fmt::format("from {} steps, with slope {:.1f}", converges_from(curve), order));
  }
  return tally.finding();
}

/// Whether the errors with `stabilize` are at most 1.5 times those with `baseline`.
Finding is_as_accurate(const Datasets& data, const char* stabilize, const char* baseline) {
  Tally tally;
  for (const char* method : paper_methods) {
    const auto ratios =
        error_ratios(data.zds.at({method, stabilize}), data.zds.at({method, baseline}));
    tally.add(method_label(method), ratios.greatest <= 1.5,
              "at most " + rounded(ratios.greatest) + " times");
  }
  return tally.finding();
}

Finding more_does_no_harm(const Datasets& data) {
  return is_as_accurate(data, "spectral:pi/32", "spectral:pi/128");
}

Finding second_order_matches(const Datasets& data) {
  return is_as_accurate(data, "laplacian:pi/16", "spectral:pi/32");
}

ErrorRatios shift_over_spectral(const Datasets& data, const char* method, const char* shift) {
  return error_ratios(data.zds.at({method, shift}), data.zds.at({method, "spectral:pi/32"}));
}

Finding small_shift_is_too_weak(const Datasets& data) {
  Tally tally;
  for (const char* method : paper_methods) {
    const double ratio = shift_over_spectral(data, method, "shift:1").greatest;
    tally.add(method_label(method), ratio >= 100, "up to " + rounded(ratio) + " times");
  }
  return tally.finding();
}

Finding large_shift_costs_accuracy(const Datasets& data) {
  Tally tally;
  for (const char* method : paper_methods) {
    const double ratio = shift_over_spectral(data, method, "shift:8").geometric_mean;
    tally.add(method_label(method), ratio >= 2 && std::isfinite(ratio), rounded(ratio) + " times");
  }
  return tally.finding();
}

/// The geometric mean of the errors at the finest step, where only round-off is left.
double rounding_floor(const Datasets& data, const Repartitioning& kind) {
  double logarithms = 0;
  for (const auto& stabilize : kind.stabilizers) {
    for (const char* method : {"esdc6", "epbm5"}) {
      logarithms += std::log(data.zds.at({method, stabilize}).rbegin()->second.error);
    }
  }
  return std::exp(logarithms / static_cast<double>(2 * kind.stabilizers.size()));
}

Finding shift_has_a_floor(const Datasets& data) {
  const double spectral = rounding_floor(data, zds_repartitionings().front());
  const double shift = rounding_floor(data, zds_repartitionings().back());
  return {fmt::format("{} for zeroth order, {} for third", rounded(shift), rounded(spectral)),
          verdict_if(shift > 3e-9 && shift < 3e-8)};
}

std::vector<Check> check(const Datasets& data) {
  return {check_zds_errors(data, setups(), [](const Setup& setup) {
    return setup.method != "rk4" && !setup.stabilize.starts_with("hyper");
  })};
}

}  // namespace

Figure figure() {
  std::vector<Claim> claims{
      {"small-angle-helps", "Even a little third-order repartitioning improves convergence.",
       "At the finest step where the unmodified method fails, ρ = π/2048 cuts the error tenfold, "
       "or turns a blow-up into an error below 1.",
       Verdict::reproduced, least_angle_helps},
      {"convergence-restored", "With ρ = π/128 all three methods converge properly.",
       "The error stays below 0.01 from as few steps as IMRK4's does, with a slope no more than "
       "0.5 below the method's order.",
       Verdict::reproduced, convergence_is_restored},
      {"more-rotation-harmless", "More third-order repartitioning does not harm accuracy.",
       "The error with ρ = π/32 is at most 1.5 times that with π/128, wherever the latter is "
       "between 10⁻⁹ and 0.01.",
       Verdict::reproduced, more_does_no_harm},
      {"second-order-matches", "Second-order repartitioning matches third-order, given a larger ρ.",
       "The second-order error with π/16 is at most 1.5 times the third-order error with π/32, "
       "wherever the latter is between 10⁻⁹ and 0.01.",
       Verdict::reproduced, second_order_matches},
      {"small-shift-too-weak",
       "Zeroth-order repartitioning with a small ε does not fully restore convergence.",
       "The error with ε = 1 is somewhere 100 times the third-order error with π/32.",
       Verdict::reproduced, small_shift_is_too_weak},
      {"large-shift-costs-accuracy", "Zeroth-order repartitioning with a large ε costs accuracy.",
       "In the geometric mean over the steps, the error with ε = 8 is at least twice the "
       "third-order error with π/32.",
       Verdict::reproduced, large_shift_costs_accuracy},
      {"shift-round-off-floor",
       "Round-off keeps zeroth-order repartitioning from errors below about 10⁻⁸.",
       "At the finest step, the geometric mean of the errors of ESDC6 and EPBM5 is within a factor "
       "of 3 of 10⁻⁸.",
       Verdict::not_reproduced, shift_has_a_floor}};
  return {"fig08",    stem,
          "Figure 8", "Convergence on ZDS with repartitioning",
          plan,       files,
          sheet,      caption,
          check,      std::move(claims),
          summary};
}

}  // namespace phistep::reproduce::fig08
