#pragma once

#include <phistep/integrators/detail/stabilizing/couplings.hpp>
#include <phistep/integrators/stabilizer.hpp>

#include <optional>
#include <span>
#include <vector>

namespace phistep::detail {

/// Predicts a method's spurious growth on a system, from a Dahlquist problem for each frequency of
/// L. Take a mode with eigenvalue lambda, and let a, b and c be the sizes of N's Jacobian on it: in
/// all, through conjugates, and on the mode itself (see Coupling). The logarithm of its growth in a
/// step of size h, beyond that of the exact solution, is the sum of three terms.
///
/// 1. N shifts the mode's frequency by s = max(c, C_shift a). With R(+-) the method's amplification
///    on y' = lambda y +- i s y under the repartitioning, this gives the paper's term,
///
///        log |R(+-)| - max(h Re lambda, 0).
///
/// The same two runs, not repartitioned, show which fraction of the shift the method carries out:
/// q = log(R(+) / R(-)) / (2 i h s). It is 1 in a resolved mode, and 0 in a very fast one.
///
/// 2. N couples the mode to the conjugate of another. In the equation such a pair is neutrally
///    stable, at a double eigenvalue, so a relative error |1 - q| splits it by the root of that:
///
///        C_pair h b min(|q|, sqrt(2 |1 - q|)).
///
/// 3. N scatters between modes whose frequencies differ by a multiple of 2 pi / h, which the step
///    cannot tell apart:
///
///        C_scatter h a min(|q|, |1 - q|).
///
/// The forms of 2 and 3 are heuristic, and the constants C are in growth_model.cpp.
class GrowthModel {
 public:
  /// Evaluates N a few dozen times near `state`. `system` and `spectrum` must outlive this.
  GrowthModel(const SplitSystem& system, Spectrum& spectrum, Method method, double time,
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
  /// Dahlquist problems in units of the step, in twos: with the shift +s, then -s.
  struct Samples {
    Vector linear;
    Vector explicit_part;
    /// Terms 2 and 3.
    std::vector<double> coupled_growth;
    /// The logarithm of the growth that is tolerated over a run.
    std::vector<double> tolerated_growth;
  };

  /// Over a run, beyond the growth of the exact solution.
  struct Growth {
    /// Of the worst sample.
    double logarithm = 0;
    /// The sum over the samples of max(growth / tolerated growth - 1, 0). It is a sum, so that one
    /// mode which no damping cures does not hide the others.
    double excess = 0;
  };

  /// The least damped, most strongly coupled mode of a bin of frequencies.
  struct Representative;

  /// In the order of their bins.
  std::vector<Representative> representatives(double step_size) const;
  Samples sample(double step_size) const;
  Vector amplifications(const Samples& samples, double rho) const;
  Growth growth(const Samples& samples, double rho, double steps) const;

  Share share_;
  Spectrum& spectrum_;
  Method method_;
  /// Why no state and no step size needs a stabilizer, if that is so. There are couplings
  /// otherwise.
  const char* exemption_;
  std::optional<Couplings> couplings_;
};

}  // namespace phistep::detail
