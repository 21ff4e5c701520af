#include <phistep/reproduce/experiments/kdv.hpp>
#include <phistep/reproduce/golden_check.hpp>
#include <phistep/spectral/transform.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace phistep::reproduce::fig10 {
namespace {

constexpr const char* stem = "fig10_kdv_error";

void plan(TaskList& plan) {
  plan_kdv_reference(plan);
  for (const Setup& setup : kdv_setups()) {
    // An unmodified run goes on until it blows up, which for ESDC6 is after the figure's end.
    plan_kdv_run(plan, setup, setup.stabilize == "none" ? kdv_long_samples : kdv_short_samples);
  }
  for (const char* method : paper_methods) plan_printed_kdv_run(plan, {method});
}

/// At the output time numbered `index`, from 0.
double time_at(const Datasets& data, std::size_t index) {
  return kdv_sample_time(data.sizes, (index + 1) * kdv_samples_per_error);
}

double error_at(const Datasets& data, const Setup& setup, std::size_t index) {
  const auto& errors = data.kdv.at(setup).errors;
  return index < errors.size() ? errors[index] : std::nan("");
}

std::vector<Array> solution_arrays(const Datasets& data) {
  const detail::spectral::Grid& grid = kdv_problem().grid();
  detail::spectral::Transform transform(grid);
  Array times{"t", {data.kdv_reference.size()}, {}};
  Array field{"u", {data.kdv_reference.size(), grid.points()}, {}};
  for (const auto& [time, modes] : data.kdv_reference) {
    times.values.push_back(time);
    for (const Complex u : transform.field(modes)) field.values.push_back(u.real());
  }
  return {times, vector_array("x", grid.coordinates(0)), field};
}

std::vector<DataFile> files(const Datasets& data) {
  studies::Table errors{{"method", "stabilize", "t", "error"}, {}};
  for (const Setup& setup : kdv_setups()) {
    for (std::size_t i = 0; i < kdv_error_times; ++i) {
      errors.rows.push_back(
          {setup.method, setup.stabilize, time_at(data, i), error_at(data, setup, i)});
    }
  }
  studies::Table growth{{"method", "dispersion", "t", "max_abs", "high_modes"}, {}};
  for (const std::string method : paper_methods) {
    for (const bool printed : {false, true}) {
      const KdvRun& run = (printed ? data.kdv_printed : data.kdv).at({method});
      std::size_t index = 0;
      for (const KdvSample& sample : padded_samples(run, kdv_short_samples)) {
        growth.rows.push_back({method, printed ? "delta" : "delta^2",
                               kdv_sample_time(data.sizes, index++), sample.max_abs,
                               sample.high_modes});
      }
    }
  }
  return {
      {stem, errors}, {"fig10_kdv_solution", solution_arrays(data)}, {"fig10_kdv_growth", growth}};
}

studies::Scale time_scale(const Datasets& data) {
  return studies::linear_scale("t", 0, data.sizes.kdv_end);
}

studies::Panel errors_panel(const Datasets& data) {
  std::vector<studies::Series> curves;
  for (const Setup& setup : kdv_setups()) {
    std::vector<studies::Point> points;
    for (std::size_t i = 0; i < kdv_error_times; ++i) {
      points.push_back({time_at(data, i), std::log10(error_at(data, setup, i))});
    }
    curves.push_back(kdv_series(setup, data.kdv.at(setup), points));
  }
  auto panel =
      studies::runs_panel(time_scale(data), studies::decade_scale("relative error", -7, 1), curves);
  panel.title = "Error";
  panel.legend = kdv_legend();
  return panel;
}

studies::Panel growth_panel(const Datasets& data) {
  std::vector<studies::Series> curves;
  studies::Legend legend;
  for (const bool printed : {false, true}) {
    for (const std::string method : paper_methods) {
      const KdvRun& run = (printed ? data.kdv_printed : data.kdv).at({method});
      std::vector<studies::Point> points;
      for (const KdvSample& sample : padded_samples(run, kdv_short_samples)) {
        points.push_back(
            {kdv_sample_time(data.sizes, points.size()), std::log10(sample.high_modes)});
      }
      auto& style = curves.emplace_back(kdv_series({method}, run, points)).style;
      style = studies::variant_style(style, printed ? 1 : 0, 2);
      legend.push_back(
          {method_label(method) + (printed ? " with the printed δ" : " with δ²"), style});
    }
  }
  auto panel = studies::runs_panel(time_scale(data),
                                   studies::decade_scale("largest high mode", -20, 0), curves);
  panel.title = "The unmodified methods with δ² and with the printed δ";
  panel.legend = legend;
  return panel;
}

studies::Sheet sheet(const Datasets& data) {
  auto solution =
      studies::field_panel(kdv_problem().grid(), data.kdv_reference, studies::FieldView::real_part);
  solution.title = "Solution";
  return {.panel_width = 800,
          .panel_height = 230,
          .panels = {solution, errors_panel(data), growth_panel(data)}};
}

std::string caption(const Datasets& data) {
  const detail::RunOptions reference = kdv_reference_options(data.sizes);
  return fmt::format(
      "KdV with dispersion δ², δ = {}, on {} points to t = {}. Top: the reference solution, by {} "
      "with {} and {} steps. Middle: max|u − u*| / max|u*| against it at {} times, for runs of {} "
      "steps; the three repartitionings of a method nearly coincide. Bottom, not in the paper: the "
      "largest amplitude in the upper third of the kept modes, also with the dispersion δ that the "
      "paper prints. Blow-ups are marked in the grey bands.",
      kdv_problem().about.parameters.at("delta"), kdv_problem().grid().points(), data.sizes.kdv_end,
      method_label(reference.method.name), reference.stabilizer.text(), reference.steps,
      kdv_error_times, data.sizes.kdv_steps);
}

std::span<const char* const> repartitionings() {
  return std::span(kdv_stabilizers).subspan(1);
}

/// The greatest ratio of the errors of two runs, over the output times up to `end` at which the
/// baseline has some accuracy left.
double worst_ratio(const Datasets& data, const Setup& setup, const Setup& baseline, double end) {
  double worst = std::nan("");
  for (std::size_t i = 0; i < kdv_error_times && time_at(data, i) <= end; ++i) {
    if (error_at(data, baseline, i) >= 0.5) continue;
    const double ratio = error_at(data, setup, i) / error_at(data, baseline, i);
    worst = std::isnan(ratio) ? HUGE_VAL : std::fmax(worst, ratio);
  }
  return worst;
}

Finding stable_at_first(const Datasets& data) {
  Tally tally;
  for (const char* method : paper_methods) {
    const double error = error_at(data, {method}, 0);
    tally.add(method_label(method), error <= 2 * error_at(data, {method, kdv_stabilizers[1]}, 0),
              "error " + rounded(error));
  }
  return tally.finding();
}

std::string blow_up_text(double time) {
  return std::isfinite(time) ? fmt::format("t = {:.1f}", time) : "never";
}

Finding blow_up_times(const Datasets& data) {
  Tally tally;
  for (const auto& [method, claimed] :
       {std::pair{"epbm5", 20.0}, {"erk4", 55.0}, {"esdc6", 160.0}}) {
    const double time = data.kdv.at({method}).blow_up_time;
    tally.add(method_label(method), std::abs(time - claimed) <= 0.15 * claimed, blow_up_text(time));
  }
  return tally.finding();
}

Finding blow_up_order(const Datasets& data) {
  const auto time = [&](const char* method) { return data.kdv.at({method}).blow_up_time; };
  return {fmt::format("EPBM5 at {}, ERK4 at {}, ESDC6 at {}", blow_up_text(time("epbm5")),
                      blow_up_text(time("erk4")), blow_up_text(time("esdc6"))),
          verdict_if(time("epbm5") < time("erk4") && time("erk4") < time("esdc6"))};
}

Finding printed_delta_is_unstable(const Datasets& data) {
  Tally tally;
  for (const char* method : paper_methods) {
    const auto samples = padded_samples(data.kdv_printed.at({method}), kdv_short_samples);
    const double high_modes = greatest(samples, &KdvSample::high_modes);
    tally.add(method_label(method), !(high_modes <= 1e-6),
              fmt::format("max|u| {}, high modes {}",
                          rounded(greatest(samples, &KdvSample::max_abs)), rounded(high_modes)));
  }
  return tally.finding();
}

Finding costs_no_accuracy(const Datasets& data) {
  Tally tally;
  for (const char* method : paper_methods) {
    const double end = data.kdv.at({method}).blow_up_time / 2;
    double worst = std::nan("");
    for (const char* stabilize : repartitionings()) {
      worst = std::fmax(worst, worst_ratio(data, {method, stabilize}, {method}, end));
    }
    tally.add(method_label(method), worst <= 2, "at most " + rounded(worst) + " times");
  }
  return tally.finding();
}

Finding repartitionings_agree(const Datasets& data) {
  Tally tally;
  for (const char* method : paper_methods) {
    double worst = 1;
    for (const char* one : repartitionings()) {
      for (const char* other : repartitionings()) {
        worst = std::max(worst, worst_ratio(data, {method, one}, {method, other}, HUGE_VAL));
      }
    }
    tally.add(method_label(method), worst <= 2, "within a factor of " + rounded(worst));
  }
  return tally.finding();
}

Finding solution_is_computed(const Datasets& data) {
  Tally tally;
  for (const char* method : paper_methods) {
    double worst = 0;
    for (const char* stabilize : repartitionings()) {
      const double error = error_at(data, {method, stabilize}, kdv_error_times - 1);
      worst = std::isnan(error) ? HUGE_VAL : std::max(worst, error);
    }
    tally.add(method_label(method), worst < 0.01, "error " + rounded(worst));
  }
  return tally.finding();
}

std::vector<Check> check(const Datasets& data) {
  return {check_kdv_errors(data), check_blow_up_times(data), check_fields("kdv")};
}

}  // namespace

Figure figure() {
  std::vector<Claim> claims{
      {"kdv-stable-at-first", "Over short times the unmodified methods need no repartitioning.",
       "At the first output time, each one's error is at most twice its repartitioned error.",
       Verdict::reproduced, stable_at_first},
      {"kdv-blow-up-times",
       "Unmodified EPBM5 turns unstable near t = 20, ERK4 near 55, and ESDC6 near the end, 160.",
       "With dispersion δ², each run overflows within 15 % of that time.", Verdict::reproduced,
       blow_up_times},
      {"kdv-blow-up-order", "The smaller a method's stability region, the sooner it fails on KdV.",
       "EPBM5 overflows first, then ERK4, then ESDC6.", Verdict::reproduced, blow_up_order},
      {"kdv-printed-delta", "The instability appears in KdV as printed, with dispersion δ = 0.022.",
       "By t = 160 each unmodified run overflows, or a mode in its upper third exceeds 10⁻⁶.",
       Verdict::not_reproduced, printed_delta_is_unstable},
      {"kdv-no-accuracy-cost",
       "Repartitioning costs no accuracy where the unmodified method converges.",
       "Up to half the blow-up time, each repartitioned error is at most twice the unmodified one.",
       Verdict::reproduced, costs_no_accuracy},
      {"kdv-repartitionings-agree", "The three repartitionings are about equally accurate on KdV.",
       "Wherever one has an error below 0.5, their errors are within a factor of 2 of each other.",
       Verdict::reproduced, repartitionings_agree},
      {"kdv-accurate",
       "With repartitioning, all three methods compute the solution over the long interval.",
       "Every repartitioned error at t = 160 is below 0.01.", Verdict::partly,
       solution_is_computed}};
  return {"fig10", stem,  "Figure 10",      "Long-time integration of KdV", plan, files, sheet,
          caption, check, std::move(claims)};
}

}  // namespace phistep::reproduce::fig10
