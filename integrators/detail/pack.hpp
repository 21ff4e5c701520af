#pragma once

// Vector arithmetic on interleaved complex numbers. std::complex products call __muldc3 and do not
// vectorize, and the flags that mend that are not portable or break NaN checks.

#include <phistep/integrators/system.hpp>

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
    return pack;
  }
  static Pack all(double re, double im) {
    return make([=](std::size_t lane) { return lane % 2 == 0 ? re : im; });
  }
  void store(void* to) const { std::memcpy(to, &lanes, sizeof(Lanes)); }

  /// (im, re) of each number.
  Pack swapped() const {
    return make([this](std::size_t lane) { return lanes[lane ^ 1U]; });
  }
  /// (re, re) of each number.
  Pack reals() const {
    return make([this](std::size_t lane) { return lanes[lane & ~std::size_t{1}]; });
  }
  /// (im, im) of each number.
  Pack imags() const {
    return make([this](std::size_t lane) { return lanes[lane | 1U]; });
  }
  /// The numbers in the opposite order.
  Pack reversed() const {
    return make([this](std::size_t lane) { return lanes[lane ^ (2 * Width - 2)]; });
  }
  Pack conjugated() const { return *this * all(1, -1); }

  // Lane by lane; times() is the complex product.
  friend Pack operator+(Pack a, Pack b) { return {a.lanes + b.lanes}; }
  friend Pack operator-(Pack a, Pack b) { return {a.lanes - b.lanes}; }
  friend Pack operator*(Pack a, Pack b) { return {a.lanes * b.lanes}; }
  friend Pack operator*(double a, Pack b) { return {a * b.lanes}; }
  friend Pack times(Pack a, Pack b) {
    return a.reals() * b + (a.imags() * all(-1, 1)) * b.swapped();
  }

 private:
  template <class Lane>
  static Pack make(Lane lane) {
    return make(lane, std::make_index_sequence<2 * Width>{});
  }
  template <class Lane, std::size_t... Index>
  static Pack make(Lane lane, std::index_sequence<Index...> /*indices*/) {
    return {Lanes{lane(Index)...}};
  }
};

/// Covers the complex numbers from `begin` to `end` with calls of `body(Pack<W>{}, index)`:
/// wide packs first, narrower ones for what is left. The first argument only carries the type.
template <std::size_t Width = pack_width, class Body>
[[gnu::always_inline, gnu::flatten]] inline void for_packs(std::size_t begin, std::size_t end,
                                                           Body body) {
  for (; begin + Width <= end; begin += Width) body(Pack<Width>{}, begin);
  if constexpr (Width > 1) for_packs<Width / 2>(begin, end, body);
}

/// The complex product, without the library call that recovers infinities.
inline Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

}  // namespace phistep::detail
