#include <phistep/spectral/detail/moves.hpp>
#include <phistep/support/simd/targets.hpp>

#include <algorithm>
#include <array>
#include <cstdint>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "phistep/spectral/detail/move_kernels.cpp"
#include <hwy/foreach_target.h>
// What follows is compiled for each instruction set.
#include <phistep/support/simd/pack.hpp>

HWY_BEFORE_NAMESPACE();
namespace phistep::detail::HWY_NAMESPACE {
namespace {

using spectral::AxisModes;

/// Calls `body(access, index among the kept modes, index in the line)` for each pack of the line
/// that holds kept modes, and `skip(begin, end)` once for the others.
template <class Body, class Skip>
HWY_INLINE void for_kept_packs(const AxisModes& axis, const Body& body, const Skip& skip) {
  const std::size_t points = axis.points;
  const std::size_t gap = points - axis.count();
  const std::size_t low_end = gap == 0 ? points : axis.nonnegative;
  const std::size_t high_begin = low_end + gap;
  std::size_t k = 0;
  for (; k + lanes <= low_end; k += lanes) body(Whole{}, k, k);
  if (k < low_end) {
    body(Part{0, low_end - k}, k, k);
    k += lanes;
  }
  const std::size_t resume = std::max(k, high_begin / lanes * lanes);
  skip(k, resume);
  k = resume;
  if (k < high_begin) {
    body(Part{high_begin - k, lanes}, k - gap, k);
    k += lanes;
  }
  for (; k < points; k += lanes) body(Whole{}, k - gap, k);
}

void spread(const AxisModes& axis, const Multiplication& by, const Complex* modes, double* line) {
  const PackMultiplication multiplied(by);
  for_kept_packs(
      axis,
      [&](auto access, std::ptrdiff_t mode, std::size_t k) PHISTEP_LAMBDA {
        store_pack(multiplied(access.load(modes + mode), access, mode), line + 2 * k);
      },
      [&](std::size_t k, std::size_t end) PHISTEP_LAMBDA {
        for (; k < end; k += lanes) store_pack(all(Complex{}), line + 2 * k);
      });
}

void collect(const AxisModes& axis, const double* line, const Multiplication& by, Complex* modes) {
  const PackMultiplication multiplied(by);
  for_kept_packs(
      axis,
      [&](auto access, std::ptrdiff_t mode, std::size_t k) PHISTEP_LAMBDA {
        access.store(multiplied(load_pack(line + 2 * k), access, mode), modes + mode);
      },
      [](std::size_t /*k*/, std::size_t /*end*/) {});
}

HWY_INLINE void clear_packs(double* column, std::size_t begin, std::size_t end) {
  if (begin < end) std::fill(column + begin * pack_size, column + end * pack_size, 0.0);
}

void gather_column(const AxisModes& modes, const double* rows, std::size_t stride, double* column) {
  const AxisModes axis = modes;
  const std::size_t high_begin = axis.points - axis.negative;
  for (std::size_t k = 0; k < axis.nonnegative; ++k, rows += stride) {
    store_pack(load_pack(rows), column + k * pack_size);
  }
  clear_packs(column, axis.nonnegative, high_begin);
  for (std::size_t k = high_begin; k < axis.points; ++k, rows += stride) {
    store_pack(load_pack(rows), column + k * pack_size);
  }
}

void scatter_column(const AxisModes& modes, const double* column, double* rows,
                    std::size_t stride) {
  const AxisModes axis = modes;
  for (std::size_t k = 0; k < axis.nonnegative; ++k, rows += stride) {
    store_pack(load_pack(column + k * pack_size), rows);
  }
  for (std::size_t k = axis.points - axis.negative; k < axis.points; ++k, rows += stride) {
    store_pack(load_pack(column + k * pack_size), rows);
  }
}

// Z(k) = A(k) + i B(k), and Z(-k) = conj A(k) + i conj B(k).
void gather_real(const AxisModes& modes, const double* rows, std::size_t stride, double* column) {
  const AxisModes axis = modes;
  for (std::size_t k = 0; k < axis.nonnegative; ++k, rows += stride) {
    const Pack a = load_pack(rows);
    const Pack b = load_pack(rows + pack_size);
    if (axis.self_conjugate(k)) {
      store_pack({a.re, b.re}, column + k * pack_size);
    } else {
      store_pack({a.re - b.im, a.im + b.re}, column + k * pack_size);
      store_pack({a.re + b.im, b.re - a.im}, column + (axis.points - k) * pack_size);
    }
  }
  clear_packs(column, axis.nonnegative, axis.points + 1 - axis.nonnegative);
}

// 2 A(k) = Z(k) + conj Z(-k), and 2i B(k) = Z(k) - conj Z(-k).
void scatter_real(const AxisModes& modes, const double* column, double* rows, std::size_t stride) {
  const AxisModes axis = modes;
  for (std::size_t k = 0; k < axis.nonnegative; ++k, rows += stride) {
    const Pack z = load_pack(column + k * pack_size);
    const Pack mirror = load_pack(column + (k == 0 ? 0 : axis.points - k) * pack_size);
    store_pack({z.re + mirror.re, z.im - mirror.im}, rows);
    store_pack({z.im + mirror.im, mirror.re - z.re}, rows + pack_size);
  }
}

void exchange(double* data, std::size_t packs) {
  for (; packs > 0; --packs, data += pack_size) store_pack(exchange_parts(load_pack(data)), data);
}

/// The part of the pack that begins at `first` which lies in an array of `count`.
HWY_INLINE Part part_within(std::ptrdiff_t first, std::ptrdiff_t count) {
  return {static_cast<std::size_t>(std::max<std::ptrdiff_t>(-first, 0)),
          static_cast<std::size_t>(std::clamp<std::ptrdiff_t>(count - first, 0, lanes))};
}

/// Walks down an array by whole packs, and hands out its numbers in falling order.
class Mirror {
 public:
  /// The walk begins with the first number of `top`.
  HWY_INLINE explicit Mirror(Pack top) : above_(top) {}

  /// The first number of the pack before, and then the others of `below` from its last.
  HWY_INLINE Pack next(Pack below) {
    const Pack numbers{mirrored(above_.re, below.re), mirrored(above_.im, below.im)};
    above_ = {below.re, below.im};
    return numbers;
  }

 private:
  static HWY_INLINE Reals mirrored(Reals above, Reals below) {
#if HWY_TARGET == HWY_AVX2
    // Only the last two lanes change places, which is far cheaper than a general permutation.
    return hn::ConcatUpperLower(doubles, hn::Reverse2(doubles, below), hn::OddEven(below, above));
#else
    static constexpr auto sources = [] {
      std::array<std::int64_t, lanes> list{};
      for (std::size_t lane = 1; lane < lanes; ++lane) {
        list[lane] =
            static_cast<std::int64_t>(lane_of_number(lanes - number_in_lane(lane, lanes), lanes));
      }
      return list;
    }();
    return hn::TableLookupLanes(hn::IfThenElse(hn::FirstN(doubles, 1), above, below),
                                hn::SetTableIndices(doubles, sources.data()));
#endif
  }

  Pack above_;
};

/// a + conj b + t (a - conj b).
HWY_INLINE Pack mixed(Pack t, Pack a, Pack b) {
  return multiply_add(t, {a.re - b.re, a.im + b.im}, {a.re + b.re, a.im - b.im});
}

constexpr std::ptrdiff_t width = lanes;

void pair(const AxisModes& axis, const double* twiddles, const Multiplication& by,
          const Complex* modes, bool as_packs, double* paired) {
  const auto half = static_cast<std::ptrdiff_t>(axis.points / 2);
  const auto kept = static_cast<std::ptrdiff_t>(axis.nonnegative);
  const PackMultiplication multiplied(by);
  const auto whole = [&](std::ptrdiff_t first) PHISTEP_LAMBDA {
    return multiplied(Whole::load(modes + first), Whole{}, first);
  };
  const auto any = [&](std::ptrdiff_t first) PHISTEP_LAMBDA {
    const Part part = part_within(first, kept);
    return multiplied(part.load(modes + first), part, first);
  };
  std::ptrdiff_t k = 0;
  const auto put = [&](Pack own, Pack partners) PHISTEP_LAMBDA {
    const Pack z = mixed(load_pack(twiddles + 2 * k), own, partners);
    store_pack(as_packs ? z : exchange_parts(z), paired + 2 * k);
    k += width;
  };
  const Pack zero = all(Complex{});
  const std::ptrdiff_t last = half - width;
  Mirror mirror(any(half));
  // Long stretches have only the modes, both, or only the partners. Single packs lie between them.
  while (k < half) {
    while (k <= std::min(kept - width, last - kept)) put(whole(k), zero);
    while (k <= std::min(kept - width, last) && k >= half - kept) {
      put(whole(k), mirror.next(whole(last - k)));
    }
    while (k <= last && k >= std::max(kept, half - kept)) put(zero, mirror.next(whole(last - k)));
    if (k < half) put(any(k), mirror.next(any(last - k)));
  }
  const double mean = times(by.at(0), modes[0]).real();
  const double nyquist = kept > half ? times(by.at(half), modes[half]).real() : 0;
  paired[0] = mean + nyquist;
  paired[as_packs ? lanes : 1] = mean - nyquist;
}

void unpair(const AxisModes& axis, const double* twiddles, double* paired, bool as_packs,
            const Multiplication& by, Complex* modes) {
  const auto half = static_cast<std::ptrdiff_t>(axis.points / 2);
  const std::ptrdiff_t imaginary = as_packs ? width : 1;
  paired[2 * half] = paired[0];
  paired[2 * half + imaginary] = paired[imaginary];
  const auto load = [&](std::ptrdiff_t first) PHISTEP_LAMBDA {
    const Pack z = load_pack(paired + 2 * first);
    return as_packs ? z : exchange_parts(z);
  };
  const PackMultiplication multiplied(by);
  Mirror mirror(load(0));
  for_packs(axis.nonnegative, [&](auto access, std::ptrdiff_t k) PHISTEP_LAMBDA {
    const std::ptrdiff_t first = half - width - k;
    // With `as_packs`, a pack that begins before the line lies wholly outside it and loads nothing.
    const Pack below =
        first >= 0 ? load(first)
                   : part_within(first, half).load(reinterpret_cast<Complex*>(paired) + first);
    const Pack z = mixed(conjugate(load_pack(twiddles + 2 * k)), load(k), mirror.next(below));
    access.store(multiplied(z, access, k), modes + k);
  });
}

constexpr spectral::Moves moves{spread,       collect,  gather_column, scatter_column, gather_real,
                                scatter_real, exchange, pair,          unpair};

}  // namespace
}  // namespace phistep::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace phistep::detail::spectral {

const Moves& moves_for(InstructionSet set) {
  return *PHISTEP_FOR_SET(set, moves);
}

}  // namespace phistep::detail::spectral
#endif
