#pragma once

// Vector arithmetic on interleaved complex numbers. std::complex products call __muldc3 and do not
// vectorize, and the flags that mend that are not portable or break NaN checks.

#include <phistep/support/complex.hpp>

#include <array>
#include <cstddef>
#include <cstring>
#include <utility>

namespace phistep::detail {

/// Complex numbers in the widest vector register.
#if defined(__AVX512F__)
inline constexpr std::size_t pack_width = 4;
#elif defined(__AVX__)
inline constexpr std::size_t pack_width = 2;
#else
inline constexpr std::size_t pack_width = 1;
#endif

/// `count` rounded up to a multiple of pack_width.
constexpr std::size_t whole_packs(std::size_t count) {
  return (count + pack_width - 1) / pack_width * pack_width;
}

/// GCC would load a value again for each use of it, and loads are what limits these loops.
template <class AnyPack>
void pin_in_register([[maybe_unused]] AnyPack& pack) {
#if defined(__AVX__) && !defined(__clang__)
  asm("" : "+v"(pack.lanes));
#endif
}

/// `Width` complex numbers, or twice as many real ones.
template <std::size_t Width>
struct Pack {
  // NOLINTNEXTLINE(modernize-use-using): GCC ignores a dependent vector_size in an alias.
  typedef double Lanes __attribute__((vector_size(16 * Width)));
  static constexpr std::size_t width = Width;
  Lanes lanes;

  static Pack load(const void* from) {
    Pack pack;
    std::memcpy(&pack.lanes, from, sizeof(Lanes));
    pin_in_register(pack);
    return pack;
  }
  static Pack all(double re, double im) { return repeat(re, im, LaneIndices{}); }
  void store(void* to) const { std::memcpy(to, &lanes, sizeof(Lanes)); }

  /// (im, re) of each number.
  Pack swapped() const { return shuffle<1, 0, 1>(*this, *this); }
  /// (re, re) of each number.
  Pack reals() const { return shuffle<0, 0, 1>(*this, *this); }
  /// (im, im) of each number.
  Pack imags() const { return shuffle<1, 1, 1>(*this, *this); }
  /// The numbers in the opposite order.
  Pack reversed() const { return shuffle<2 * Width - 2, 2 * Width - 1, -1>(*this, *this); }
  Pack conjugated() const { return *this * all(1, -1); }

  // Lane by lane; times() is the complex product.
  friend Pack operator+(Pack a, Pack b) { return {a.lanes + b.lanes}; }
  friend Pack operator-(Pack a, Pack b) { return {a.lanes - b.lanes}; }
  friend Pack operator*(Pack a, Pack b) { return {a.lanes * b.lanes}; }
  friend Pack operator*(double a, Pack b) { return {a * b.lanes}; }
  friend Pack times(Pack a, Pack b) {
    return a.reals() * b + (a.imags() * all(-1, 1)) * b.swapped();
  }
  /// times(a.conjugated(), b).
  friend Pack conjugate_times(Pack a, Pack b) {
    return a.reals() * b + (a.imags() * all(1, -1)) * b.swapped();
  }
  /// (a.re, b.re) and (a.im, b.im) of each number.
  friend Pack first_lanes(Pack a, Pack b) { return shuffle<0, 2 * Width, 1>(a, b); }
  friend Pack second_lanes(Pack a, Pack b) { return shuffle<1, 2 * Width + 1, 1>(a, b); }

 private:
  using LaneIndices = std::make_integer_sequence<int, 2 * Width>;

  template <int... Lane>
  static Pack repeat(double re, double im, std::integer_sequence<int, Lane...> /*lanes*/) {
    const std::array parts{re, im};
    return {Lanes{parts[Lane % 2]...}};
  }

  /// Number n takes lanes Re + 2 Stride n and Im + 2 Stride n of a followed by b.
  template <int Re, int Im, int Stride>
  static Pack shuffle(Pack a, Pack b) {
    return pick<Re, Im, Stride>(a, b, LaneIndices{});
  }
  template <int Re, int Im, int Stride, int... Lane>
  static Pack pick(Pack a, Pack b, std::integer_sequence<int, Lane...> /*lanes*/) {
#if defined(__clang__)
    return {__builtin_shufflevector(a.lanes, b.lanes,
                                    (Re + Lane % 2 * (Im - Re) + Lane / 2 * 2 * Stride)...)};
#else
    using Mask = decltype(a.lanes < b.lanes);
    return {__builtin_shuffle(a.lanes, b.lanes,
                              Mask{(Re + Lane % 2 * (Im - Re) + Lane / 2 * 2 * Stride)...})};
#endif
  }
};

/// A sum of complex products. The four real products of each are summed apart and joined once.
template <std::size_t Width>
class ProductSum {
 public:
  ProductSum() = default;
  ProductSum(Pack<Width> a, Pack<Width> b) : straight_(a * b), crossed_(a * b.swapped()) {}

  void add(Pack<Width> a, Pack<Width> b) {
    straight_ = straight_ + a * b;
    crossed_ = crossed_ + a * b.swapped();
  }
  Pack<Width> value() const {
    return first_lanes(straight_, crossed_) +
           second_lanes(straight_, crossed_) * Pack<Width>::all(-1, 1);
  }

 private:
  Pack<Width> straight_{};
  Pack<Width> crossed_{};
};

/// Covers the complex numbers from `begin` to `end` with calls of `body(Pack<W>{}, index)`, where
/// the first argument only carries the type. Wide packs start at multiples of their width, so that
/// on aligned arrays they stay within a cache line; narrower ones cover both ends.
template <class Body>
[[gnu::always_inline, gnu::flatten]] inline void for_packs(std::size_t begin, std::size_t end,
                                                           Body body) {
  const auto narrow = [&](auto pack, bool wanted) {
    constexpr std::size_t width = decltype(pack)::width;
    if constexpr (width < pack_width) {
      if (!wanted || begin + width > end) return;
      body(pack, begin);
      begin += width;
    }
  };
  narrow(Pack<1>{}, begin % 2 != 0);
  narrow(Pack<2>{}, begin % 4 != 0);
#pragma GCC unroll 2
  for (; begin + pack_width <= end; begin += pack_width) body(Pack<pack_width>{}, begin);
  narrow(Pack<2>{}, true);
  narrow(Pack<1>{}, true);
}

/// The complex product, without the library call that recovers infinities.
inline Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// |z|^2; std::norm may go through a square root.
inline double squared_size(Complex z) {
  return z.real() * z.real() + z.imag() * z.imag();
}

}  // namespace phistep::detail
