#include <phistep/reproduce/experiments/parareal.hpp>
#include <phistep/reproduce/experiments/work.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace phistep::reproduce::parareal {
namespace {

constexpr const char* stem = "parareal_convergence";
constexpr const char* repartitioned = "spectral:pi/128";
constexpr const char* reference_method = "esdc8";
constexpr double converged = 1e-6;

/// The methods that reach 1e-8 on `smooth` with the fewest evaluations.
std::vector<Setup> serial_setups() {
  return {{"epbm7", repartitioned}, {"pec726", "auto"}, {"pecec736", "auto"}};
}

struct Case {
  const char* name;
  std::vector<int> modes;
  std::vector<std::string> stabilizers;
  Vector Datasets::*reference;
};

std::vector<Case> cases() {
  return {{"smooth", {1}, {"none", repartitioned}, &Datasets::smooth_reference},
          {"mode45", {1, 45}, {repartitioned}, &Datasets::mode45_reference}};
}

void plan_case(TaskList& plan, const Case& one, const detail::Model& problem) {
  const detail::RunOptions options = run_options(problem, {reference_method, repartitioned},
                                                 plan.sizes().parareal.reference_steps);
  plan.add(fmt::format("parareal reference {}", one.name), {studies::solve_task(problem, options)},
           [=](Datasets& data, const studies::Payload& result) {
             data.*one.reference = end_field(problem, studies::to_trajectory(result));
           });
  plan.add_sequel([=](Datasets& data, studies::Executor& executor) {
    for (const std::string& stabilize : one.stabilizers) {
      const auto fields = run_parareal(problem, stabilize, data.sizes.parareal, executor);
      if (!executor.is_leader()) continue;
      for (const Vector& field : fields) {
        data.parareal[{one.name, stabilize}].push_back(
            studies::relative_error(field, data.*one.reference));
      }
    }
  });
}

void plan(TaskList& plan) {
  const PararealSizes& sizes = plan.sizes().parareal;
  for (const Case& one : cases()) plan_case(plan, one, parareal_problem(one.modes, sizes));
  const WorkStudy study{parareal_problem(cases().front().modes, sizes), &Datasets::smooth_reference,
                        &Datasets::smooth_work};
  for (const Setup& setup : serial_setups()) {
    plan_work_curve(plan, study, setup, sizes.serial_budgets);
  }
}

std::vector<DataFile> files(const Datasets& data) {
  studies::Table table{{"case", "stabilize", "iteration", "error"}, {}};
  for (const auto& [key, errors] : data.parareal) {
    for (std::size_t k = 0; k < errors.size(); ++k) {
      table.rows.push_back({key.first, key.second, k, errors[k]});
    }
  }
  return {{stem, table}, {"parareal_serial", work_table(data.smooth_work)}};
}

/// Repartitioned Parareal on `smooth`, by iteration, with the critical path as its evaluations.
WorkCurve modelled_work(const Datasets& data) {
  WorkCurve curve;
  for (const double error : data.parareal.at({"smooth", repartitioned})) {
    const std::size_t k = curve.size();
    curve[k] = {critical_path(data.sizes.parareal, k), error};
  }
  return curve;
}

studies::Scale error_scale() {
  return studies::decade_scale("relative error", -10, 1);
}

studies::Panel iterations_panel(const Datasets& data) {
  std::vector<studies::Series> curves;
  studies::Legend legend;
  for (const auto& [key, errors] : data.parareal) {
    const std::size_t variant = key.second == "none" ? 1 : 0;
    const auto style = studies::method_style(key.first == "smooth" ? "erk4" : "esdc6");
    legend.push_back({fmt::format("{}, {}", key.first, amount_label(key.second)),
                      studies::variant_style(style, variant, 2)});
    auto& points = curves.emplace_back(studies::Series{{}, legend.back().style}).points;
    for (const double error : errors) {
      points.push_back({static_cast<double>(points.size()), studies::error_exponent(error)});
    }
  }
  const auto last = static_cast<double>(data.sizes.parareal.iterations);
  auto panel = studies::runs_panel(studies::linear_scale("iteration k", -0.2, last + 0.2),
                                   error_scale(), curves);
  panel.title = "Convergence";
  panel.legend = legend;
  return panel;
}

studies::Panel cost_panel(const Datasets& data) {
  studies::Legend legend{{"Parareal", studies::method_style("erk4")}};
  std::vector curves{work_series(modelled_work(data), legend.back().style)};
  for (const Setup& setup : serial_setups()) {
    legend.push_back(method_entry(setup.method));
    curves.push_back(work_series(data.smooth_work.at(setup), legend.back().style));
  }
  auto panel = studies::runs_panel(work_scale("evaluations on the critical path", curves),
                                   error_scale(), curves);
  panel.title = "Modelled cost on smooth";
  panel.legend = legend;
  return panel;
}

studies::Sheet sheet(const Datasets& data) {
  return {.columns = 2,
          .panel_width = 390,
          .panel_height = 270,
          .panels = {iterations_panel(data), cost_panel(data)}};
}

std::string caption(const Datasets& data) {
  const PararealSizes& sizes = data.sizes.parareal;
  return fmt::format(
      "This section is not in the paper, but follows its sequel, Buvoli and Minion, Exponential "
      "Runge-Kutta Parareal for Non-Diffusive Equations (arXiv:2301.03764). The equation is "
      "i u_t + u_xx + 2|u|²u = 0 on [−4π, 4π), on {} points to t = {}, from 1 + 0.01 cos(x/4) "
      "(smooth), or with 0.01 cos(45x/4) added (mode45). On each of {} slices the fine method is "
      "{} with {} steps, and the coarse one {} with {}; k = 0 is the coarse sweep. The error is "
      "max|u − u*| / max|u*| at the end, against {} with {} steps. The equation amplifies rounding "
      "errors, so that converged runs differ by about 3×10⁻⁹. The cost is a model, not a timing: "
      "with a core for each slice and free communication, {} + {}k evaluations of N follow one "
      "another. Beside it are the serial methods of phistep that need the fewest.",
      sizes.points, sizes.end, sizes.slices, method_label(fine_method), sizes.fine_steps,
      method_label(coarse_method), sizes.coarse_steps, method_label(reference_method),
      sizes.reference_steps, critical_path(sizes, 0),
      critical_path(sizes, 1) - critical_path(sizes, 0));
}

Finding diverges(const Datasets& data) {
  const std::vector<double>& errors = data.parareal.at({"smooth", "none"});
  const auto least = std::ranges::min_element(errors);
  return {fmt::format("The error is least at k = {}, with {}, and {} at k = {}.",
                      least - errors.begin(), rounded(*least), rounded(errors.back()),
                      errors.size() - 1),
          verdict_if(*least > converged && !(errors.back() < 10 * *least))};
}

Finding converges(const Datasets& data) {
  Tally tally;
  for (const Case& one : cases()) {
    const std::vector<double>& errors = data.parareal.at({one.name, repartitioned});
    tally.add(one.name, errors.back() < converged,
              fmt::format("from {} to {} at k = {}", rounded(errors.front()),
                          rounded(errors.back()), errors.size() - 1));
  }
  return tally.finding();
}

Finding is_faster(const Datasets& data) {
  const PararealSizes& sizes = data.sizes.parareal;
  const std::vector<double>& errors = data.parareal.at({"smooth", repartitioned});
  std::size_t k = 0;
  while (errors[k] > 2 * errors.back()) ++k;
  const auto path = static_cast<double>(critical_path(sizes, k));
  Tally tally;
  tally.require("Parareal", errors[k] < converged,
                fmt::format("{} at k = {}, in {} evaluations", rounded(errors[k]), k, path));
  const auto compare = [&](const std::string& method, double evaluations) {
    tally.add(method_label(method), path < evaluations,
              fmt::format("{}, a speed-up of {}", evaluations, rounded(evaluations / path)));
  };
  const std::size_t fine = find_method(fine_method).evaluations(sizes.slices * sizes.fine_steps);
  compare(fine_method, static_cast<double>(fine));
  const Cheapest best = cheapest(data.smooth_work, serial_setups(), errors[k]);
  compare(best.method, best.evaluations);
  return tally.finding();
}

}  // namespace

Figure figure() {
  std::vector<Claim> claims{
      {"parareal-diverges", "Without repartitioning, Parareal diverges.",
       "On smooth, no error is below 1e-6, and the last is at least 10 times the least.",
       Verdict::reproduced, diverges},
      {"parareal-converges", "With repartitioning, Parareal converges.",
       "With ρ = π/128, the last error is below 1e-6.", Verdict::reproduced, converges},
      {"parareal-faster", "With a core for each slice, Parareal would be faster than a serial run.",
       "On smooth, Parareal stops at the first error within twice the last, which is below 1e-6. "
       "Its critical path then has fewer evaluations than ERK4 with the fine steps, and than the "
       "cheapest serial run shown that is as accurate.",
       Verdict::reproduced, is_faster}};
  return {.name = "parareal",
          .stem = stem,
          .heading = "Beyond the paper",
          .title = "Parareal",
          .plan = plan,
          .files = files,
          .sheet = sheet,
          .caption = caption,
          .claims = std::move(claims),
          .in_paper = false};
}

}  // namespace phistep::reproduce::parareal
