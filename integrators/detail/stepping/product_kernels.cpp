#include <phistep/integrators/blocks.hpp>
#include <phistep/integrators/detail/stepping/mode_product.hpp>
#include <phistep/integrators/methods/scheme.hpp>
#include <phistep/support/simd/targets.hpp>

#include <array>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "phistep/integrators/detail/stepping/product_kernels.cpp"
#include <hwy/foreach_target.h>
// What follows is compiled for each instruction set.
#include <phistep/support/simd/pack.hpp>

HWY_BEFORE_NAMESPACE();
namespace phistep::detail::HWY_NAMESPACE {
namespace {

/// The entries of the matrices of one pack of modes.
template <bool Shared>
class Entries {
 public:
  HWY_INLINE Entries(const ModeProduct& product, std::size_t size, std::size_t mode) {
    if constexpr (Shared) {
      PHISTEP_UNROLL for (std::size_t i = 0; i < lanes; ++i) {
        starts_[i] = product.matrices + 2 * size * product.matrix_of[mode + i];
      }
    } else {
      starts_[0] = product.matrices + 2 * size * mode;
    }
  }

  HWY_INLINE Pack operator[](std::size_t entry) const {
    if constexpr (Shared) {
      return gather([&](std::size_t i) PHISTEP_LAMBDA {
        return reinterpret_cast<const Complex*>(starts_[i]) + entry;
      });
    } else {
      return load_pack(starts_[0] + entry * pack_size);
    }
  }

 private:
  const double* starts_[Shared ? lanes : 1];
};

/// Subtracts from the pack of `slope` at `mode`, and returns it.
HWY_INLINE Pack damp(const PendingDamping& pending, Complex* slope, std::size_t mode) {
  // As D is real, the parts need not be sorted into packs for this.
  auto* const parts = reinterpret_cast<double*>(slope + mode);
  const Pack old = load_pack(parts);
  const Pack damping = load_pack(pending.damping + 2 * mode);
  const Pack value = load_pack(reinterpret_cast<const double*>(pending.value + mode));
  const Pack damped{hn::NegMulAdd(damping.re, value.re, old.re),
                    hn::NegMulAdd(damping.im, value.im, old.im)};
  store_pack(damped, parts);
  return exchange_parts(damped);
}

/// With Columns = 0, their number is known only at run time.
template <std::size_t Columns, bool Shared>
void multiply_modes(const ModeProduct& given, std::size_t begin, std::size_t end) {
  // Local copies, because the stores below could alias anything.
  const ModeProduct product = given;
  const std::size_t columns = Columns > 0 ? Columns : product.columns;
  constexpr std::size_t room = Columns > 0 ? Columns : max_terms * max_coupled_fields;
  Complex* sources[room];
  for (std::size_t j = 0; j < columns; ++j) sources[j] = product.sources[j];

  for (std::size_t mode = begin; mode < end; mode += lanes) {
    Pack values[room];
    PHISTEP_UNROLL for (std::size_t j = 0; j < Columns; ++j) {
      const bool damped = Columns > 1 && j == newest_slope(Columns) && product.pending.damping;
      values[j] = damped ? damp(product.pending, sources[j], mode) : Whole::load(sources[j] + mode);
    }
    for (std::size_t j = Columns; j < columns; ++j) values[j] = Whole::load(sources[j] + mode);
    const Entries<Shared> entries(product, product.rows * columns, mode);
    std::size_t row = 0;
    do {
      // The real and the imaginary parts of the weights have a sum each, which halves the wait.
      const Pack first = entries[row * columns];
      Pack by_real = first.re * values[0];
      Pack by_imaginary = first.im * values[0];
      const auto add = [&](std::size_t j) PHISTEP_LAMBDA {
        const Pack entry = entries[row * columns + j];
        by_real = multiply_add(entry.re, values[j], by_real);
        by_imaginary = multiply_add(entry.im, values[j], by_imaginary);
      };
      PHISTEP_UNROLL for (std::size_t j = 1; j < Columns; ++j) add(j);
      for (std::size_t j = 1; Columns == 0 && j < columns; ++j) add(j);
      Whole::store({by_real.re - by_imaginary.im, by_real.im + by_imaginary.re},
                   product.targets[row] + mode);
    } while (++row < product.rows);
  }
}

template <std::size_t... Columns>
ProductKernel among(std::size_t columns, bool shared, std::index_sequence<Columns...> /*all*/) {
  constexpr std::array<ProductKernel, sizeof...(Columns)> streaming{
      multiply_modes<Columns, false>...};
  constexpr std::array<ProductKernel, sizeof...(Columns)> gathering{
      multiply_modes<Columns, true>...};
  return (shared ? gathering : streaming)[columns < sizeof...(Columns) ? columns : 0];
}

ProductKernel find_product(std::size_t columns, bool shared) {
  return among(columns, shared, std::make_index_sequence<max_terms + 1>{});
}

}  // namespace
}  // namespace phistep::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace phistep::detail {

ProductKernel product_kernel(std::size_t columns, bool shared) {
  return PHISTEP_FOR_SET(instruction_set(), find_product)(columns, shared);
}

}  // namespace phistep::detail
#endif
