#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

namespace phistep::detail {

/// The sizes that adaptive steps may have, as fractions of the interval: scale * 2^(-rung / 2).
/// They are few, so that weights are reused. Checkpoints store rungs.
struct StepLadder {
  using Rung = std::int64_t;

  static constexpr Rung rungs_per_halving = 2;
  /// Steps stay within 1/64 of the interval, or after a quiet spell they could leap over a forcing.
  static constexpr Rung top = 12;
  static constexpr Rung first = 20;
  /// 2^-300, for a violent start.
  static constexpr Rung bottom = 600;

  double scale = 1;

  double fraction(Rung rung) const {
    return scale *
           std::ldexp(rung % 2 == 0 ? 1 : 1 / std::numbers::sqrt2, -static_cast<int>(rung / 2));
  }
  /// The rung at or just above a fraction.
  Rung above(double fraction) const {
    return static_cast<Rung>(-rungs_per_halving * std::log2(fraction / scale));
  }
};

}  // namespace phistep::detail
