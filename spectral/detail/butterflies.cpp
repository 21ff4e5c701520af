#include <phistep/spectral/detail/butterflies.hpp>
#include <phistep/spectral/detail/unit_roots.hpp>

#include <algorithm>
#include <bit>
#include <optional>

namespace phistep::detail::spectral {
namespace {

/// A block of this size stays in the first-level cache beside its twiddles.
constexpr std::size_t cached_bytes = 16384;

/// Their product is `count` if that has no prime factor above 5. The largest come last, where the
/// strides are short.
std::optional<std::vector<std::size_t>> radices_of(std::size_t count, InstructionSet set) {
  std::vector<std::size_t> radices;
  const auto take = [&](std::size_t radix) {
    if (count % radix != 0) return false;
    radices.push_back(radix);
    count /= radix;
    return true;
  };
  // Passes of radix 2 are wasteful, so a spare factor 2 joins another. Only AVX-512 has the
  // registers for radix 16.
  if (std::countr_zero(count) % 3 == 1 && !take(6) && count % 16 == 0) {
    take(set == InstructionSet::avx512 ? 16 : 4);
  }
  for (const std::size_t radix : {8, 5, 4, 3, 2}) {
    while (take(radix)) {
    }
  }
  if (count != 1) return std::nullopt;
  std::ranges::sort(radices);
  return radices;
}

/// w_n^{j q} for each pack q of a block's first part, and for j from 1 to radix - 1. `width` is the
/// modes of one line in a pack, and `step` is the points of the line over n.
AlignedVector<double> twiddles_of(const UnitRoots& root, std::size_t step, std::size_t radix,
                                  std::size_t packs, std::size_t width) {
  AlignedVector<double> twiddles(packs * (radix - 1) * 2 * width);
  double* next = twiddles.data();
  for (std::size_t q = 0; q < packs; ++q) {
    for (std::size_t j = 1; j < radix; ++j, next += 2 * width) {
      for (std::size_t lane = 0; lane < width; ++lane) {
        const Complex value = root(step * j * (q * width + number_in_lane(lane, width)));
        next[lane] = value.real();
        next[width + lane] = value.imag();
      }
    }
  }
  return twiddles;
}

}  // namespace

bool Butterflies::can_transform(std::size_t points, Lanes lanes, InstructionSet set) {
  const std::size_t square = lanes == Lanes::along ? lanes_of(set) * lanes_of(set) : 1;
  return points % square == 0 && radices_of(points / square, set).has_value();
}

Butterflies::Butterflies(std::size_t points, Lanes lanes, InstructionSet set)
    : points_(points), pack_size_(2 * lanes_of(set)) {
  const std::size_t width = lanes == Lanes::along ? lanes_of(set) : 1;
  const UnitRoots root(points);
  std::size_t span = points / width;
  const auto add = [&](PassKernels kernels, std::size_t radix) {
    passes_.push_back({kernels, radix, span,
                       twiddles_of(root, points / (span * width), radix, span / radix, width)});
    span /= radix;
  };
  const std::vector<std::size_t> radices = radices_of(span / width, set).value();
  for (const std::size_t radix : radices) {
    const Twiddles shared = span == radix ? Twiddles::none : Twiddles::numbers;
    add(radix_pass(set, radix, lanes == Lanes::along ? Twiddles::packs : shared), radix);
  }
  if (lanes == Lanes::along) add(square_pass(set), width);
}

bool Butterflies::fits_cache(std::size_t pass) const {
  return span(pass) * pack_size_ * sizeof(double) <= cached_bytes;
}

void Butterflies::to_grid(double* block, std::size_t first, std::size_t end) const {
  for (std::size_t index = first; index < end; ++index) {
    const Pass& pass = passes_[index];
    pass.kernels.to_grid(block, span(first), pass.span, pass.twiddles.data());
    if (fits_cache(first)) continue;
    const std::size_t part = pass.span / pass.radix * pack_size_;
    for (std::size_t j = 0; j < pass.radix; ++j) to_grid(block + j * part, first + 1, end);
    return;
  }
}

void Butterflies::to_modes(double* block, std::size_t first, std::size_t end) const {
  if (first < end && !fits_cache(first)) {
    const Pass& pass = passes_[first];
    const std::size_t part = pass.span / pass.radix * pack_size_;
    for (std::size_t j = 0; j < pass.radix; ++j) to_modes(block + j * part, first + 1, end);
    end = first + 1;
  }
  for (std::size_t index = end; index-- > first;) {
    const Pass& pass = passes_[index];
    pass.kernels.to_modes(block, span(first), pass.span, pass.twiddles.data());
  }
}

std::size_t Butterflies::point_at(std::size_t position) const {
  std::size_t point = 0;
  std::size_t weight = 1;
  std::size_t size = points_;
  // The square pass leaves its points in order.
  for (const Pass& pass : passes_) {
    if (pass.span == pass.radix) break;
    size /= pass.radix;
    point += weight * (position / size);
    position %= size;
    weight *= pass.radix;
  }
  return point + weight * position;
}

}  // namespace phistep::detail::spectral
