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
  /// Null unless D is real and diagonal, as every built-in stabilizer makes it for a diagonal L.
  /// Each entry is in both parts, to multiply lane by lane, and zeros pad it to whole packs.
  const Complex* real_diagonal() const { return general_ ? nullptr : real_diagonal_.data(); }

 private:
  AlignedVector<Complex> real_diagonal_;
  std::optional<BlockOperator> general_;
};

}  // namespace phistep::detail
