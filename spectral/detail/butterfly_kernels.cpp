#include <phistep/spectral/detail/butterflies.hpp>
#include <phistep/support/simd/targets.hpp>

#include <array>
#include <numbers>
#include <stdexcept>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "phistep/spectral/detail/butterfly_kernels.cpp"
#include <hwy/foreach_target.h>
// What follows is compiled for each instruction set.
#include <phistep/support/simd/pack.hpp>

HWY_BEFORE_NAMESPACE();
namespace phistep::detail::HWY_NAMESPACE {
namespace {

using spectral::PassKernels;
using spectral::Twiddles;

#if HWY_TARGET != HWY_SCALAR

/// exp(2 pi i k / N) for k up to N / 2, by the Taylor series, which can run at compile time.
template <int N>
constexpr auto small_roots = [] {
  std::array<std::array<double, 2>, N / 2 + 1> roots{};
  for (int k = 0; k <= N / 2; ++k) {
    std::array<long double, 2> parts{};
    long double term = 1;
    for (int power = 0; power < 40; ++power) {
      parts[power % 2] += power % 4 < 2 ? term : -term;
      term *= 2 * std::numbers::pi_v<long double> * k / N / (power + 1);
    }
    roots[k] = {static_cast<double>(parts[0]), static_cast<double>(parts[1])};
  }
  return roots;
}();

/// a + Sign i b, and a - Sign i b.
template <int Sign>
HWY_INLINE void quarter_turn(Pack a, Pack b, Pack& sum, Pack& difference) {
  (Sign > 0 ? sum : difference) = Pack{a.re - b.im, a.im + b.re};
  (Sign > 0 ? difference : sum) = Pack{a.re + b.im, a.im - b.re};
}

/// a + c b, and a - c b.
HWY_INLINE void add_and_subtract(Pack a, Reals c, Pack b, Pack& sum, Pack& difference) {
  sum = multiply_add(c, b, a);
  difference = {hn::NegMulAdd(c, b.re, a.re), hn::NegMulAdd(c, b.im, a.im)};
}

/// For an odd N, the inputs k and N - k share their cosine and their sine.
template <int N, int Sign, int Stride, class Input>
HWY_INLINE void odd_dft(const Input& in, int first, Pack* out) {
  Pack sums[N / 2 + 1];
  Pack differences[N / 2 + 1];
  const Pack lone = in(first);
  out[0] = lone;
  PHISTEP_UNROLL for (int k = 1; k <= N / 2; ++k) {
    const Pack a = in(first + k * Stride);
    const Pack b = in(first + (N - k) * Stride);
    sums[k] = a + b;
    differences[k] = a - b;
    out[0] = out[0] + sums[k];
  }
  PHISTEP_UNROLL for (int j = 1; j <= N / 2; ++j) {
    Pack even = multiply_add(all(small_roots<N>[j][0]), sums[1], lone);
    Pack odd = all(small_roots<N>[j][1]) * differences[1];
    PHISTEP_UNROLL for (int k = 2; k <= N / 2; ++k) {
      const int turn = j * k % N;
      const auto [cosine, sine] = small_roots<N>[turn <= N / 2 ? turn : N - turn];
      even = multiply_add(all(cosine), sums[k], even);
      odd = multiply_add(all(turn <= N / 2 ? sine : -sine), differences[k], odd);
    }
    quarter_turn<Sign>(even, odd, out[j], out[N - j]);
  }
}

/// out[j] = sum_k in(first + k Stride) exp(Sign 2 pi i j k / N), lane by lane and in registers.
/// Each input is asked for once, when it is needed, so that few wait in registers.
template <int N, int Sign, int Stride = 1, class Input>
HWY_INLINE void small_dft(const Input& in, Pack* out, int first = 0) {
  if constexpr (N == 1) {
    out[0] = in(first);
  } else if constexpr (N % 2 == 1) {
    odd_dft<N, Sign, Stride>(in, first, out);
  } else {
    small_dft<N / 2, Sign, 2 * Stride>(in, out, first);
    small_dft<N / 2, Sign, 2 * Stride>(in, out + N / 2, first + Stride);
    PHISTEP_UNROLL for (int k = 0; k < N / 2; ++k) {
      const Pack a = out[k];
      const Pack b = out[k + N / 2];
      if (k == 0) {
        out[k] = a + b;
        out[k + N / 2] = a - b;
      } else if (4 * k == N) {
        quarter_turn<Sign>(a, b, out[k], out[k + N / 2]);
      } else if (8 * k % N == 0) {
        // The roots of an eighth and of three eighths are (1 + i) and -(1 - i) times one cosine.
        Pack up;
        Pack down;
        quarter_turn<Sign>(b, b, up, down);
        const Reals cosine = all(small_roots<N>[N / 8][0]);
        if (8 * k == N) add_and_subtract(a, cosine, up, out[k], out[k + N / 2]);
        if (8 * k != N) add_and_subtract(a, cosine, down, out[k + N / 2], out[k]);
      } else {
        // a +- cos (1 + i tan) b is six fused operations.
        const Reals tangent = all(Sign * small_roots<N>[k][1] / small_roots<N>[k][0]);
        const Pack turned{hn::NegMulAdd(tangent, b.im, b.re), hn::MulAdd(tangent, b.re, b.im)};
        add_and_subtract(a, all(small_roots<N>[k][0]), turned, out[k], out[k + N / 2]);
      }
    }
  }
}

template <Twiddles Kind>
constexpr std::size_t twiddle_size = Kind == Twiddles::packs ? pack_size : 2;

/// Value j of a butterfly times its twiddle, or times the conjugate of that. The first has none.
template <int Sign, Twiddles Kind>
HWY_INLINE Pack twiddled(Pack value, int j, const double* twiddles) {
  if (Kind == Twiddles::none || j == 0) return value;
  twiddles += (j - 1) * twiddle_size<Kind>;
  const Pack factor =
      Kind == Twiddles::packs ? load_pack(twiddles) : Pack{all(twiddles[0]), all(twiddles[1])};
  return Sign > 0 ? factor * value : conjugate_times(factor, value);
}

template <int Radix, int Sign, Twiddles Kind>
void run_radix(double* data, std::size_t packs, std::size_t span, const double* twiddles) {
  const std::size_t part = Kind == Twiddles::none ? pack_size : span / Radix * pack_size;
  for (const double* const end = data + packs * pack_size; data < end; data += Radix * part) {
    const double* factors = twiddles;
    for (double* at = data; at < data + part; at += pack_size) {
      const auto in = [&](int j) PHISTEP_LAMBDA {
        const Pack value = load_pack(at + j * part);
        return Sign > 0 ? value : twiddled<Sign, Kind>(value, j, factors);
      };
      Pack out[Radix];
      small_dft<Radix, Sign>(in, out);
      PHISTEP_UNROLL for (int i = 0; i < Radix; ++i) {
        // In the order in which they are ready.
        const int j = Radix % 2 == 0 ? i / 2 + i % 2 * (Radix / 2) : i;
        store_pack(Sign > 0 ? twiddled<Sign, Kind>(out[j], j, factors) : out[j], at + j * part);
      }
      factors += (Radix - 1) * twiddle_size<Kind>;
    }
  }
}

/// Exchanges the lanes with the packs, in the real or in the imaginary parts. Each round swaps one
/// bit of the lane's index with that bit of the pack's.
template <Reals Pack::*Member>
HWY_INLINE void transpose(Pack* packs) {
  PHISTEP_UNROLL for (std::size_t bit = 1; bit < lanes; bit *= 2) {
    PHISTEP_UNROLL for (std::size_t i = 0; i < lanes; ++i) {
      if ((i & bit) != 0) continue;
      const Reals a = packs[i].*Member;
      const Reals b = packs[i + bit].*Member;
      Pack swapped = exchange_parts({a, b});
      if (bit > 1 && 2 * bit == lanes) {
        swapped = {hn::ConcatLowerLower(doubles, b, a), hn::ConcatUpperUpper(doubles, b, a)};
      } else if (bit > 1) {
        swapped = {hn::OddEvenBlocks(hn::SwapAdjacentBlocks(b), a),
                   hn::OddEvenBlocks(b, hn::SwapAdjacentBlocks(a))};
      }
      packs[i].*Member = swapped.re;
      packs[i + bit].*Member = swapped.im;
    }
  }
}

template <int Sign>
void run_square(double* data, std::size_t packs, std::size_t /*span*/, const double* twiddles) {
  constexpr int side = lanes;
  for (const double* const end = data + packs * pack_size; data < end; data += lanes * pack_size) {
    Pack a[side];
    Pack b[side];
    small_dft<side, Sign>([&](int j) PHISTEP_LAMBDA { return load_pack(data + j * pack_size); }, a);
    // Lanes hold modes in the order of number_in_lane(), and points in their own.
    PHISTEP_UNROLL for (int j = 0; j < side; ++j) {
      b[j] = Sign > 0 ? twiddled<Sign, Twiddles::packs>(a[j], j, twiddles)
                      : a[number_in_lane(j, lanes)];
    }
    transpose<&Pack::re>(b);
    transpose<&Pack::im>(b);
    const auto in = [&](int j) PHISTEP_LAMBDA {
      return Sign > 0 ? b[lane_of_number(j, lanes)]
                      : twiddled<Sign, Twiddles::packs>(b[j], j, twiddles);
    };
    small_dft<side, Sign>(in, a);
    PHISTEP_UNROLL for (int j = 0; j < side; ++j) store_pack(a[j], data + j * pack_size);
  }
}

template <int Radix, int... Others>
PassKernels find_radix(std::size_t radix, Twiddles twiddles) {
  if constexpr (sizeof...(Others) > 0) {
    if (radix != Radix) return find_radix<Others...>(radix, twiddles);
  }
  constexpr auto none = Twiddles::none;
  constexpr auto numbers = Twiddles::numbers;
  constexpr auto packs = Twiddles::packs;
  if (twiddles == none) return {run_radix<Radix, 1, none>, run_radix<Radix, -1, none>};
  if (twiddles == numbers) return {run_radix<Radix, 1, numbers>, run_radix<Radix, -1, numbers>};
  return {run_radix<Radix, 1, packs>, run_radix<Radix, -1, packs>};
}

/// A radix of 0 stands for the square pass.
PassKernels find_pass(std::size_t radix, Twiddles twiddles) {
  if (radix == 0) return {run_square<1>, run_square<-1>};
  constexpr int largest = lanes == 8 ? 16 : 8;
  return find_radix<2, 3, 4, 5, 6, 8, largest>(radix, twiddles);
}

#else

PassKernels find_pass(std::size_t /*radix*/, Twiddles /*twiddles*/) {
  throw std::logic_error("without vectors, FFTW does the transforms");
}

#endif

}  // namespace
}  // namespace phistep::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace phistep::detail::spectral {

PassKernels radix_pass(InstructionSet set, std::size_t radix, Twiddles twiddles) {
  return PHISTEP_FOR_SET(set, find_pass)(radix, twiddles);
}

PassKernels square_pass(InstructionSet set) {
  return radix_pass(set, 0, Twiddles::packs);
}

}  // namespace phistep::detail::spectral
#endif
