#pragma once

#include <phistep/support/aligned.hpp>
#include <phistep/support/simd/instruction_set.hpp>

#include <cstddef>
#include <vector>

namespace phistep::detail::spectral {

/// Whether the lanes of a pack are neighbouring modes of one line, or the same mode of several.
enum class Lanes { along, across };

/// The two directions of one pass over `packs` packs, in independent blocks of `span`.
struct PassKernels {
  using Kernel = void (*)(double* data, std::size_t packs, std::size_t span,
                          const double* twiddles);
  Kernel to_grid;
  Kernel to_modes;
};

/// What a pass multiplies by: nothing, one number for all lanes, or a pack.
enum class Twiddles { none, numbers, packs };

PassKernels radix_pass(InstructionSet set, std::size_t radix, Twiddles twiddles);
/// Transforms lanes^2 points along a line. It is the only pass in which lanes meet.
PassKernels square_pass(InstructionSet set);

/// A fast Fourier transform in place, on packs, that never sorts the grid values. A pass of radix R
/// splits each block of n modes into R independent blocks, by decimation in frequency:
///
///     u(j + R i) = sum_q w_{n/R}^{i q} [ w_n^{j q} sum_r w_R^{j r} mode(q + r n/R) ],
///
/// with w_n = exp(2 pi i / n). The way back is the adjoint, so it lacks the factor 1/n.
class Butterflies {
 public:
  /// The points must have no prime factor above 5, and along a line be a multiple of lanes^2.
  static bool can_transform(std::size_t points, Lanes lanes, InstructionSet set);

  Butterflies(std::size_t points, Lanes lanes, InstructionSet set);

  std::size_t passes() const { return passes_.size(); }
  /// The packs in each block that `pass` begins with.
  std::size_t span(std::size_t pass) const { return passes_[pass].span; }
  /// Whether such a block stays in the first-level cache.
  bool fits_cache(std::size_t pass) const;

  /// The passes from `first` up to `end` on one block of the first, or their adjoint.
  void to_grid(double* block, std::size_t first, std::size_t end) const;
  void to_modes(double* block, std::size_t first, std::size_t end) const;
  void to_grid(double* line) const { to_grid(line, 0, passes()); }
  void to_modes(double* line) const { to_modes(line, 0, passes()); }

  /// The point whose value ends in a pack; along a line, in a lane, counted through all packs.
  std::size_t point_at(std::size_t position) const;

 private:
  struct Pass {
    PassKernels kernels;
    std::size_t radix;
    std::size_t span;
    AlignedVector<double> twiddles;
  };

  std::size_t points_;
  std::size_t pack_size_;
  std::vector<Pass> passes_;
};

}  // namespace phistep::detail::spectral
