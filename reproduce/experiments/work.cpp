#include <phistep/reproduce/experiments/work.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace phistep::reproduce {

void plan_work_curve(TaskList& plan, const WorkStudy& study, const Setup& setup,
                     std::span<const std::size_t> budgets) {
  const Method method = find_method(setup.method);
  for (const std::size_t budget : budgets) {
    const std::size_t steps = budget / method.evaluations_per_step;
    const auto store = [=](Datasets& data, const studies::Payload& result) {
      const studies::Trajectory run = studies::to_trajectory(result);
      (data.*study.curves)[setup][steps] = {
          run.completed ? run.evaluations : method.evaluations(steps),
          studies::relative_error(end_field(study.problem, run), data.*study.reference)};
    };
    plan.add(fmt::format("work {} {} {} {}", study.problem.about.name, setup.method,
                         setup.stabilize, steps),
             {studies::solve_task(study.problem, run_options(study.problem, setup, steps))}, store);
  }
}

studies::Table work_table(const WorkCurves& curves) {
  studies::Table table{{"method", "stabilize", "steps", "evaluations", "error"}, {}};
  for (const auto& [setup, curve] : curves) {
    for (const auto& [steps, run] : curve) {
      table.rows.push_back({setup.method, setup.stabilize, steps, run.evaluations, run.error});
    }
  }
  return table;
}

studies::Series work_series(const WorkCurve& curve, studies::Style style) {
  studies::Series series{{}, style};
  for (const auto& [steps, run] : curve) {
    series.points.push_back(
        {std::log10(static_cast<double>(run.evaluations)), studies::error_exponent(run.error)});
  }
  return series;
}

studies::Scale work_scale(std::string label, std::span<const studies::Series> curves) {
  studies::Extent extent;
  for (const studies::Series& curve : curves) {
    for (const studies::Point& point : curve.points) extent.include(point.x);
  }
  return studies::decade_scale(std::move(label), extent.low() - 0.05, extent.high() + 0.12);
}

double evaluations_for(const WorkCurve& curve, double target) {
  double fewest = HUGE_VAL;
  for (const auto& [steps, run] : curve) {
    if (run.error <= target) fewest = std::min(fewest, static_cast<double>(run.evaluations));
  }
  return fewest;
}

Cheapest cheapest(const WorkCurves& curves, std::span<const Setup> setups, double target) {
  Cheapest best{setups.front().method, HUGE_VAL};
  for (const Setup& setup : setups) {
    const double evaluations = evaluations_for(curves.at(setup), target);
    if (evaluations < best.evaluations) best = {setup.method, evaluations};
  }
  return best;
}

}  // namespace phistep::reproduce
