#pragma once

#include <phistep/integrators/stepper.hpp>
#include <phistep/problems/problem.hpp>

#include <cstddef>
#include <string>

namespace phistep::benchmarks {

/// The repartitioning of every workload that has one.
inline constexpr const char* repartitioning = "spectral:pi/128";

/// A method on a problem, at a step size that keeps it stable for as long as it is measured.
struct Workload {
  /// `problem_name` may also be `zds-typed` or `kdv-typed`, the same equations as problem files.
  Workload(const std::string& problem_name, std::size_t points, const std::string& method_name,
           const std::string& stabilizer = repartitioning);

  /// The precomputation: it stabilizes the system and computes the weights. The stepper uses this
  /// workload's N, so it must not outlive it.
  Stepper precompute() const;
  Stepper started() const;

  Problem problem;
  Method method;
  std::string stabilize;
  System system;
  Vector initial;
  double step_size;
};

}  // namespace phistep::benchmarks
