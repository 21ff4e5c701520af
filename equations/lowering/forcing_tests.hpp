#pragma once

#include <phistep/equations/lowering/term_sizes.hpp>
#include <phistep/integrators/internal/split_system.hpp>

#include <map>
#include <string>

namespace phistep::detail::equations {

/// Makes the forcing_test() of a system. A function such as exp(-(u*t)^2) has the time scale that
/// the solution gives it, so the test is made for fields of a given mean and size.
class ForcingTests {
 public:
  /// `start` and `end` are the user's times. The tests take times that run forward: t, or -t.
  ForcingTests(const FirstOrderSystem& system, const Grid& grid, double start, double end);

  /// Whether some function holds both t and a field.
  bool depend_on_solution() const { return depend_on_solution_; }
  ForcingTest for_zero_fields() const;
  /// The `sizes` are Euclidean norms of modes.
  ForcingTest for_fields(std::span<const Complex> means, std::span<const FieldSize> sizes) const;

 private:
  ForcingTest at_swing(double swing, std::span<const Complex> means,
                       std::span<const FieldSize> sizes) const;

  std::vector<Expression> fields_;
  std::vector<Expression> rates_;
  Grid grid_;
  double start_;
  double end_;
  /// By the text of each of the unknown_parts() of the rates.
  std::map<std::string, SizeFormula> part_sizes_;
  bool depend_on_solution_ = false;
};

}  // namespace phistep::detail::equations
