#pragma once

#include <phistep/equations/evaluation/transform_plan.hpp>
#include <phistep/equations/lowering/components.hpp>
#include <phistep/integrators/internal/split_system.hpp>

#include <map>
#include <memory>
#include <string>

namespace phistep::detail::equations {

/// Makes the forcing_test() of a system. A function such as exp(-(u*t)^2) has the time scale that
/// the solution gives it, so the test is made with the values that its fields and operators take.
class ForcingTests : public std::enable_shared_from_this<ForcingTests> {
 public:
  /// `start` and `end` are the user's times. The tests take times that run forward: t, or -t.
  ForcingTests(const Components& components, const Grid& grid, double start, double end);

  ForcingTest for_zero_fields() const;
  /// Empty unless some function holds both t and a field.
  ForcingTestBetween for_solutions() const;

 private:
  /// The values of the `plans_`.
  using Values = std::vector<double>;
  /// The parts move evenly from `before` to `after`, between two of the user's times.
  ForcingTest for_motion(double from, const Values& before, double to, const Values& after) const;

  std::vector<Expression> rates_;
  Grid grid_;
  double start_;
  double end_;
  /// The unknown_parts() of the rates, by their text. One that is free of fields has a size. Any
  /// other has a plan for its real part and, unless it is real, the next for its imaginary part.
  std::map<std::string, double> sizes_;
  std::map<std::string, std::size_t> first_plans_;
  std::vector<TransformPlan> plans_;
};

}  // namespace phistep::detail::equations
