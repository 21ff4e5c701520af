#pragma once

#include <phistep/integrators/detail/stabilizing/spectrum.hpp>
#include <phistep/integrators/stabilizer.hpp>

#include <span>
#include <vector>

namespace phistep::detail {

/// Predicts a method's spurious growth on a system by giving each eigenvalue of L a Dahlquist
/// problem, in which N turns the mode, either way, as fast as its Jacobian can.
class GrowthModel {
 public:
  /// Evaluates N a few times near `initial`. `spectrum` must outlive this.
  GrowthModel(const System& system, Spectrum& spectrum, Method method,
              std::span<const Complex> initial, double start, double end);

  /// What `auto` does.
  StabilizerChoice choose(double step_size) const;

 private:
  /// Dahlquist problems, in units of the step.
  struct Samples {
    Vector linear;
    Vector explicit_part;
  };

  Samples sample(double step_size) const;
  /// For each sample, the logarithm of its growth in a step beyond that of the exact solution.
  std::vector<double> excess_growth(const Samples& samples, double rho) const;

  Spectrum& spectrum_;
  Method method_;
  double duration_;
  /// Why no step size needs a stabilizer, if that is so.
  const char* exemption_ = nullptr;
  /// The size of N's Jacobian on each mode.
  std::vector<double> coupling_;
};

}  // namespace phistep::detail
