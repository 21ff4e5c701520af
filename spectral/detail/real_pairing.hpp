#pragma once

#include <phistep/spectral/detail/moves.hpp>
#include <phistep/support/aligned.hpp>

namespace phistep::detail::spectral {

/// 2h real values, read as h complex ones, need a complex transform of only half their length.
/// With t = i exp(i pi k / h), its modes Z follow from the modes X of the real line, and back:
///
///       Z(k) = X(k) + conj X(h - k) +      t  (X(k) - conj X(h - k)),
///     4 X(k) = Z(k) + conj Z(h - k) + conj(t) (Z(k) - conj Z(h - k)).
class RealPairing {
 public:
  RealPairing(const AxisModes& modes, InstructionSet set);

  /// The doubles that Z needs, with room for Z(h) = Z(0) and for whole packs.
  static std::size_t paired_size(std::size_t points) { return 2 * whole_packs(points / 2 + 1); }

  /// Z is in packs if `as_packs`, for which h must be a multiple of the lanes, and else in (re, im)
  /// pairs.
  void pair(const Multiplication& by, const Complex* modes, bool as_packs, double* paired) const {
    moves_.pair(modes_, twiddles_.data(), by, modes, as_packs, paired);
  }
  /// From h Z, as a transform leaves it.
  void unpair(double* paired, bool as_packs, const Multiplication& by, Complex* modes) const {
    moves_.unpair(modes_, twiddles_.data(), paired, as_packs, by.scaled(scale_), modes);
  }

 private:
  const Moves& moves_;
  AxisModes modes_;
  double scale_;
  AlignedVector<double> twiddles_;
};

}  // namespace phistep::detail::spectral
