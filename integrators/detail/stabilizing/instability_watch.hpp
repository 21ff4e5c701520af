#pragma once

#include <phistep/integrators/system.hpp>

#include <cstddef>
#include <span>
#include <vector>

namespace phistep::detail {

/// Recognizes the instability in a solution's spectrum: fast modes that have grown out of
/// round-off and stand above slower ones, where a cascade from the slow modes would fall steadily.
class InstabilityWatch {
 public:
  InstabilityWatch(const Vector& eigenvalues, std::span<const Complex> initial);

  bool shows_instability(std::span<const Complex> state, double step_size) const;

 private:
  /// The largest squared magnitude in a block of modes of neighbouring frequency.
  double block_peak(std::span<const Complex> state, std::size_t block) const;

  /// The modes, slowest first.
  std::vector<std::size_t> order_;
  std::size_t block_size_ = 0;
  std::vector<double> initial_peaks_;
  /// The highest in each block.
  std::vector<double> frequencies_;
};

}  // namespace phistep::detail
