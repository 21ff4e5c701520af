#pragma once

#include <phistep/integrators/detail/stabilizing/spectrum.hpp>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace phistep::detail {

/// N responds to a change v of the solution by A v + B conj(v). These are sizes per unit of v.
struct Coupling {
  double total = 0;
  /// B alone.
  double conjugate = 0;
  /// The part that acts on the changed mode itself.
  double diagonal = 0;
  /// What there is to amplify: the mode, as a fraction of the solution.
  double amplitude = 0;
};

/// The size of N's Jacobian on each eigenvector of L, at its largest over the states measured.
/// Modes of like frequency form a band, and are probed together. In a large system with a local N,
/// where each probe costs much, only four bands are probed and the others interpolated.
class Couplings {
 public:
  /// Both must outlive this.
  Couplings(const SplitSystem& system, Spectrum& spectrum);

  /// Evaluates N three times for each band that is probed, and twice more.
  void measure(double t, std::span<const Complex> y);
  /// The size over all modes at once, from two evaluations.
  double overall_size(double t, std::span<const Complex> y) const;
  /// The largest overall_size() of the states measured.
  double measured_size() const { return measured_size_; }
  const Coupling& of(std::size_t mode) const { return bands_[band_of_[mode]]; }

  /// The band of each mode; and what measure() holds for a moment: a direction, a nearby state, N
  /// at three states, and the coefficients of a direction.
  static double bytes(const SystemShape& shape) { return shape.vector_bytes() / sizeof(Complex); }
  static double passing_bytes(const SystemShape& shape) {
    return (shape.width > 1 ? 6 : 5) * shape.vector_bytes();
  }

  std::vector<double> save() const;
  /// Keeps what it has if `saved` does not fit.
  void restore(std::span<const double> saved);

 private:
  class Probe;

  /// Aims `probe` at a sum of a band's eigenvectors, or of all, with scattered phases.
  void scatter(Probe& probe, std::size_t band) const;
  double overall_size(Probe& probe) const;
  Coupling probe_band(Probe& probe, std::size_t band) const;

  const SplitSystem& system_;
  Spectrum& spectrum_;
  bool probes_all_bands_;
  std::vector<std::uint8_t> band_of_;
  /// From the fastest to the slowest.
  std::vector<std::size_t> ranked_bands_;
  /// The mode of the highest frequency in each band, by its index among those of all ranks.
  std::vector<std::size_t> fastest_;
  std::vector<Coupling> bands_;
  double measured_size_ = 0;
};

}  // namespace phistep::detail
