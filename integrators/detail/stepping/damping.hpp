#pragma once

#include <phistep/integrators/blocks.hpp>
#include <phistep/support/aligned.hpp>

#include <optional>
#include <span>

namespace phistep::detail {

/// The D of repartitioning, as the term -Dy of the explicit part.
class Damping {
 public:
  explicit Damping(BlockOperator damping);

  /// slope -= D y.
  void subtract(std::span<const Complex> y, std::span<Complex> slope) const;
  /// Null unless D is diagonal and real. It has each entry twice, once for each part of y, and
  /// zeros pad it to whole packs.
  const double* diagonal() const { return general_ ? nullptr : diagonal_.data(); }

 private:
  AlignedVector<double> diagonal_;
  std::optional<BlockOperator> general_;
};

}  // namespace phistep::detail
