// Complex arithmetic in vector registers. This is Highway's form of an include guard, which admits
// the file once for each instruction set.
#if defined(PHISTEP_SUPPORT_SIMD_PACK) == defined(HWY_TARGET_TOGGLE)
#ifdef PHISTEP_SUPPORT_SIMD_PACK
#undef PHISTEP_SUPPORT_SIMD_PACK
#else
#define PHISTEP_SUPPORT_SIMD_PACK
#endif

#include <phistep/support/arithmetic.hpp>
#include <phistep/support/simd/targets.hpp>

#include <hwy/highway.h>

#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace phistep::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::ScalableTag<double> doubles;
inline constexpr std::size_t lanes = hn::MaxLanes(doubles);
using Reals = hn::Vec<hn::ScalableTag<double>>;

/// `lanes` complex numbers, in the order of number_in_lane().
struct Pack {
  Reals re;
  Reals im;
};
/// The doubles that it takes in memory.
inline constexpr std::size_t pack_size = 2 * lanes;

HWY_INLINE Reals all(double value) {
  return hn::Set(doubles, value);
}
HWY_INLINE Pack all(Complex value) {
  return {all(value.real()), all(value.imag())};
}

HWY_INLINE Pack operator+(Pack a, Pack b) {
  return {a.re + b.re, a.im + b.im};
}
HWY_INLINE Pack operator-(Pack a, Pack b) {
  return {a.re - b.re, a.im - b.im};
}
HWY_INLINE Pack operator*(Reals a, Pack b) {
  return {a * b.re, a * b.im};
}
HWY_INLINE Pack operator*(Pack a, Pack b) {
  return {hn::NegMulAdd(a.im, b.im, a.re * b.re), hn::MulAdd(a.im, b.re, a.re * b.im)};
}
/// conj(a) b.
HWY_INLINE Pack conjugate_times(Pack a, Pack b) {
  return {hn::MulAdd(a.im, b.im, a.re * b.re), hn::NegMulAdd(a.im, b.re, a.re * b.im)};
}
/// a b + c.
HWY_INLINE Pack multiply_add(Reals a, Pack b, Pack c) {
  return {hn::MulAdd(a, b.re, c.re), hn::MulAdd(a, b.im, c.im)};
}
HWY_INLINE Pack multiply_add(Pack a, Pack b, Pack c) {
  const Pack partial = multiply_add(a.re, b, c);
  return {hn::NegMulAdd(a.im, b.im, partial.re), hn::MulAdd(a.im, b.re, partial.im)};
}
HWY_INLINE Pack conjugate(Pack a) {
  return {a.re, hn::Neg(a.im)};
}

/// From and to memory that holds packs as they are.
HWY_INLINE Pack load_pack(const double* from) {
  return {hn::LoadU(doubles, from), hn::LoadU(doubles, from + lanes)};
}
HWY_INLINE void store_pack(Pack pack, double* to) {
  hn::StoreU(pack.re, doubles, to);
  hn::StoreU(pack.im, doubles, to + lanes);
}

/// Turns two vectors of (re, im) pairs into a pack, and back.
HWY_INLINE Pack exchange_parts(Pack a) {
#if HWY_TARGET == HWY_SCALAR
  return a;
#else
  return {hn::InterleaveLower(doubles, a.re, a.im), hn::InterleaveUpper(doubles, a.re, a.im)};
#endif
}

template <class Tag, class Address>
HWY_INLINE hn::Vec<Tag> gather_pairs(Tag tag, const Address& address, std::size_t first) {
  if constexpr (hn::MaxLanes(Tag{}) <= 2) {
    return hn::LoadU(tag, reinterpret_cast<const double*>(address(first)));
  } else {
    const hn::Half<Tag> half;
    return Combine(tag, gather_pairs(half, address, first + hn::MaxLanes(Tag{}) / 4),
                   gather_pairs(half, address, first));
  }
}

/// The pack whose number i is `*address(i)`.
template <class Address>
HWY_INLINE Pack gather(const Address& address) {
  if constexpr (lanes == 1) return all(*address(0));
  return exchange_parts(
      {gather_pairs(doubles, address, 0), gather_pairs(doubles, address, lanes / 2)});
}

/// Moves a pack from and to an array of Complex.
struct Whole {
  static HWY_INLINE Pack load(const Complex* from) {
    return exchange_parts(load_pack(reinterpret_cast<const double*>(from)));
  }
  static HWY_INLINE void store(Pack pack, Complex* to) {
    store_pack(exchange_parts(pack), reinterpret_cast<double*>(to));
  }
};

/// The same for the numbers from `begin` to `end` of a pack. The others are 0, and their places in
/// memory are not touched.
struct Part {
  std::size_t begin;
  std::size_t end;

#if HWY_TARGET == HWY_AVX3
  HWY_INLINE auto mask(std::size_t vector) const {
    const unsigned bits = (1U << 2 * end) - (1U << 2 * begin);
    const auto byte = static_cast<std::uint8_t>(bits >> 8 * vector);
    return hn::LoadMaskBits(doubles, &byte);
  }
  HWY_INLINE Pack load(const Complex* from) const {
    const auto* const parts = reinterpret_cast<const double*>(from);
    return exchange_parts(
        {hn::MaskedLoad(mask(0), doubles, parts), hn::MaskedLoad(mask(1), doubles, parts + lanes)});
  }
  HWY_INLINE void store(Pack pack, Complex* to) const {
    const Pack pairs = exchange_parts(pack);
    hn::BlendedStore(pairs.re, mask(0), doubles, reinterpret_cast<double*>(to));
    hn::BlendedStore(pairs.im, mask(1), doubles, reinterpret_cast<double*>(to) + lanes);
  }
#else
  HWY_INLINE Pack load(const Complex* from) const {
    static constexpr Complex zero;
    return gather([&](std::size_t i)
                      PHISTEP_LAMBDA { return i >= begin && i < end ? from + i : &zero; });
  }
  HWY_INLINE void store(Pack pack, Complex* to) const {
    double pairs[pack_size];
    store_pack(exchange_parts(pack), pairs);
    PHISTEP_UNROLL for (std::size_t i = 0; i < lanes; ++i) {
      if (i >= begin && i < end) {
        std::memcpy(static_cast<void*>(to + i), pairs + 2 * i, sizeof(Complex));
      }
    }
  }
#endif
};

/// A Multiplication of packs.
class PackMultiplication {
 public:
  HWY_INLINE explicit PackMultiplication(const Multiplication& by)
      : factor_(all(by.factor)), multiplier_(by.multiplier), scaled_(by.factor != 1.0) {}

  /// `z` holds the entries from `first` on.
  template <class Access>
  HWY_INLINE Pack operator()(Pack z, Access access, std::ptrdiff_t first) const {
    if (multiplier_ == nullptr) return scaled_ ? factor_ * z : z;
    // `z` is the last to be ready, so only one product waits for it.
    const Pack multiplier = access.load(multiplier_ + first);
    return (scaled_ ? factor_ * multiplier : multiplier) * z;
  }

 private:
  Pack factor_;
  const Complex* multiplier_;
  bool scaled_;
};

/// Covers `count` numbers with calls of `body(Whole or Part, first number)`.
template <class Body>
HWY_INLINE void for_packs(std::size_t count, const Body& body) {
  std::size_t first = 0;
  for (; first + lanes <= count; first += lanes) body(Whole{}, first);
  if (first < count) body(Part{0, count - first}, first);
}

}  // namespace phistep::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
