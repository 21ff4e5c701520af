#pragma once

#include <phistep/integrators/detail/stabilizing/frequency_blocks.hpp>
#include <phistep/integrators/internal/split_system.hpp>

#include <optional>
#include <span>
#include <vector>

namespace phistep::detail {

/// Recognizes the instability in a solution's spectrum: fast modes that keep growing and stand
/// above slower ones, where a cascade from the slow modes would fall steadily. It looks at
/// the coefficients of the eigenvectors of L.
class InstabilityWatch {
 public:
  /// A confirmed alarm.
  struct Sighting {
    double progress;
    /// The spectral repartitioning that the solution of that time needed.
    double needed_rho;
  };

  InstabilityWatch(std::span<const Complex> eigenvalues, std::span<const Complex> initial,
                   const Share& share);

  /// The block of each mode.
  static double bytes(const SystemShape& shape) { return shape.vector_bytes() / sizeof(Complex); }

  /// Raises an alarm, sparingly, by returning the logarithm of the growth it has seen. `progress`
  /// is the fraction of the run that is done.
  std::optional<double> look(double progress, std::span<const Complex> state, double step_size);
  void confirm(const Sighting& sighting) { sighting_ = sighting; }
  const std::optional<Sighting>& sighting() const { return sighting_; }

  std::vector<double> save() const;
  /// Starts its records afresh if they do not fit: the watch never changes the solution.
  void restore(std::span<const double> saved);

 private:
  /// The largest squared magnitude in each block.
  std::vector<double> block_peaks(std::span<const Complex> state) const;

  Ranks ranks_;
  FrequencyBlocks blocks_;

  /// Each block's highest peak so far, up to `mark_`, and up to the mark before. The mark doubles,
  /// so the last is a record from at most half the present time.
  std::vector<double> records_;
  std::vector<double> marked_records_;
  std::vector<double> old_records_;
  double mark_ = 0;
  double last_alarm_ = 0;
  std::optional<Sighting> sighting_;
};

}  // namespace phistep::detail
