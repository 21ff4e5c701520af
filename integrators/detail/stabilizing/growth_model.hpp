#pragma once

#include <phistep/integrators/detail/stabilizing/couplings.hpp>
#include <phistep/integrators/stabilizer.hpp>

#include <optional>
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
  /// Evaluates N a few dozen times near `state`. `system` and `spectrum` must outlive this.
  GrowthModel(const System& system, Spectrum& spectrum, Method method, double time,
              std::span<const Complex> state);

  /// What `auto` does.
  StabilizerChoice choose(double step_size, double duration) const;
  /// The logarithm of the factor by which a mode could grow, repartitioned by `rho`.
  double possible_growth(double step_size, double duration, double rho = 0) const;

  /// Takes in a later state of a run of this duration, if N's Jacobian has become markedly larger.
  /// Returns whether it has.
  bool revise(double time, std::span<const Complex> state, double duration);
  std::vector<double> save() const;
  void restore(std::span<const double> saved);

 private:
  /// Dahlquist problems in units of the step, in twos: N turns a mode one way, then the other.
  struct Samples {
    Vector linear;
    Vector explicit_part;
    /// The growth in a step that comes from pairing and scattering.
    std::vector<double> coupled_growth;
    /// The logarithm of the growth over a run that would do no harm.
    std::vector<double> allowance;
  };

  /// Over a run, beyond the growth of the exact solution.
  struct Growth {
    /// Of the worst sample.
    double logarithm = 0;
    /// By how much the samples exceed their allowances. It is a sum, so that one mode which no
    /// damping cures does not hide the others.
    double harm = 0;
  };

  Samples sample(double step_size) const;
  /// The factor by which a step multiplies each sample.
  Vector step_factors(const Samples& samples, double rho) const;
  Growth growth(const Samples& samples, double rho, double steps) const;

  Spectrum& spectrum_;
  Method method_;
  /// Why no state and no step size needs a stabilizer, if that is so. There are couplings
  /// otherwise.
  const char* exemption_;
  std::optional<Couplings> couplings_;
};

}  // namespace phistep::detail
