// Sines and cosines in vector registers. The guard admits the file once for each instruction set.
#if defined(PHISTEP_SUPPORT_SIMD_UNIT_CIRCLE) == defined(HWY_TARGET_TOGGLE)
#ifdef PHISTEP_SUPPORT_SIMD_UNIT_CIRCLE
#undef PHISTEP_SUPPORT_SIMD_UNIT_CIRCLE
#else
#define PHISTEP_SUPPORT_SIMD_UNIT_CIRCLE
#endif

#include <phistep/support/simd/pack.hpp>

#include <cmath>
#include <cstdint>
#include <numbers>

HWY_BEFORE_NAMESPACE();
namespace phistep::detail::HWY_NAMESPACE {

/// The Taylor series of the cosine (even `Power`) or the sine (odd) from x^Power on, over x^Power.
/// It is exact to rounding for |x| <= pi/4.
template <int Power>
HWY_INLINE Reals series_from(Reals x_squared) {
  constexpr double coefficient = [] {
    double factorial = 1;
    for (int i = 2; i <= Power; ++i) factorial *= i;
    return (Power / 2 % 2 == 0 ? 1 : -1) / factorial;
  }();
  if constexpr (Power >= 15) {
    return all(coefficient);
  } else {
    return hn::MulAdd(series_from<Power + 2>(x_squared), x_squared, all(coefficient));
  }
}

/// exp(i angle), for any angle.
HWY_INLINE Pack on_unit_circle(Reals angle) {
  // The first two parts of pi/2 have 33 bits, so their products with up to 2^20 turns are exact.
  constexpr double quarter_turn[] = {0x1.921fb544p0, 0x1.0b4611a6p-34, 0x1.3198a2e037073p-69};
  constexpr double largest_reduced = 0x1p20;
  if (HWY_UNLIKELY(!hn::AllFalse(doubles, hn::Abs(angle) > all(largest_reduced)))) {
    double parts[pack_size];
    hn::StoreU(angle, doubles, parts);
    for (std::size_t i = 0; i < lanes; ++i) {
      parts[lanes + i] = std::sin(parts[i]);
      parts[i] = std::cos(parts[i]);
    }
    return load_pack(parts);
  }
  // Adding this rounds to a whole number, and leaves that in the lowest bits.
  const Reals rounder = all(0x1.8p52);
  const Reals rounded = hn::MulAdd(angle, all(2 * std::numbers::inv_pi), rounder);
  Reals x = angle;
  for (const double part : quarter_turn) x = hn::NegMulAdd(rounded - rounder, all(part), x);
  const Reals x_squared = x * x;
  const Reals cosine = series_from<0>(x_squared);
  const Reals sine = hn::MulAdd(x * x_squared, series_from<3>(x_squared), x);

  const hn::RebindToUnsigned<hn::ScalableTag<double>> words;
  const auto turns = hn::BitCast(words, rounded);
  const auto odd = hn::RebindMask(doubles, hn::TestBit(turns, hn::Set(words, std::uint64_t{1})));
  const Reals sign = hn::And(hn::BitCast(doubles, hn::ShiftLeft<62>(turns)), all(-0.0));
  return {hn::Xor(hn::IfThenElse(odd, hn::Neg(sine), cosine), sign),
          hn::Xor(hn::IfThenElse(odd, cosine, sine), sign)};
}

}  // namespace phistep::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
