#pragma once

#include <phistep/reproduce/experiments/common.hpp>

#include <cstddef>
#include <span>
#include <string>

// Errors against evaluations of N, for comparing methods whose steps differ in cost.
namespace phistep::reproduce {

/// A problem, its reference solution, and the place of its curves. The reference is planned first.
struct WorkStudy {
  detail::Model problem;
  Vector Datasets::*reference;
  WorkCurves Datasets::*curves;
};

/// Adds a run for each budget of evaluations, with as many steps as it pays for, the start aside.
void plan_work_curve(TaskList& plan, const WorkStudy& study, const Setup& setup,
                     std::span<const std::size_t> budgets);

/// method,stabilize,steps,evaluations,error
studies::Table work_table(const WorkCurves& curves);
/// log10(error) over log10(evaluations).
studies::Series work_series(const WorkCurve& curve, studies::Style style);
/// A scale of evaluations that holds these curves.
studies::Scale work_scale(std::string label, std::span<const studies::Series> curves);

/// The fewest evaluations of a run with an error of at most `target`; infinite if there is none.
double evaluations_for(const WorkCurve& curve, double target);

struct Cheapest {
  std::string method;
  double evaluations = 0;
};
/// The one of `setups` with the least evaluations_for().
Cheapest cheapest(const WorkCurves& curves, std::span<const Setup> setups, double target);

}  // namespace phistep::reproduce
