#pragma once

#include <phistep/integrators/detail/stabilizing/jacobian_size.hpp>
#include <phistep/integrators/stabilizer.hpp>

#include <span>
#include <vector>

namespace phistep::detail {

/// Predicts a method's spurious growth on a system, by running it on a Dahlquist problem for each
/// frequency of L. Three things add up:
///  - N shifts a mode's frequency, and the amplification is then above 1: the paper's analysis.
///  - N pairs a mode with the conjugate of another. The equation holds such a pair in balance, but
///    under a method that gets N's effect wrong it grows about as fast as N pairs it.
///  - N scatters between modes whose frequencies the step cannot tell apart, and a little of that
///    becomes growth.
class GrowthModel {
 public:
  /// Evaluates N a few times near `initial`. `spectrum` must outlive this.
  GrowthModel(const System& system, Spectrum& spectrum, Method method, double start,
              std::span<const Complex> initial);

  /// What `auto` does.
  StabilizerChoice choose(double step_size, double duration) const;
  /// Whether, unstabilized, a mode could grow markedly within `duration`.
  bool threatens(double step_size, double duration) const;

 private:
  /// Dahlquist problems in units of the step, in twos: N turns a mode one way, then the other.
  struct Samples {
    Vector linear;
    Vector explicit_part;
    /// The growth in a step that comes from pairing and scattering.
    std::vector<double> coupled_growth;
  };

  /// Logarithms of the largest growth over a run, beyond that of the exact solution.
  struct Growth {
    double total = 0;
    double by_shift = 0;

    /// Up to 1 is harmless.
    double harm() const;
  };

  Samples sample(double step_size) const;
  /// The factor by which a step multiplies each sample.
  Vector step_factors(const Samples& samples, double rho) const;
  Growth growth(const Samples& samples, double rho, double steps) const;

  Spectrum& spectrum_;
  Method method_;
  /// Why no step size needs a stabilizer, if that is so.
  const char* exemption_ = nullptr;
  std::vector<JacobianSize> jacobian_;
};

}  // namespace phistep::detail
