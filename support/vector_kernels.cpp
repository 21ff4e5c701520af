#include <phistep/support/simd/targets.hpp>
#include <phistep/support/vectors.hpp>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "phistep/support/vector_kernels.cpp"
#include <hwy/foreach_target.h>
// What follows is compiled for each instruction set.
#include <phistep/support/simd/pack.hpp>

HWY_BEFORE_NAMESPACE();
namespace phistep::detail::HWY_NAMESPACE {
namespace {

double sum_of_squares(const Complex* values, std::size_t count) {
  Pack sums = all(Complex{});
  for_packs(count, [&](auto access, std::size_t i) PHISTEP_LAMBDA {
    const Pack z = access.load(values + i);
    sums = {hn::MulAdd(z.re, z.re, sums.re), hn::MulAdd(z.im, z.im, sums.im)};
  });
  return hn::GetLane(hn::SumOfLanes(doubles, sums.re + sums.im));
}

void scale_into(const Multiplication& by, const Complex* in, const Complex* addend, Complex* out,
                std::size_t count) {
  const PackMultiplication multiplied(by);
  for_packs(count, [&](auto access, std::size_t i) PHISTEP_LAMBDA {
    const Pack z = multiplied(access.load(in + i), access, i);
    access.store(addend != nullptr ? z + access.load(addend + i) : z, out + i);
  });
}

}  // namespace
}  // namespace phistep::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace phistep::detail {

double sum_of_squares(std::span<const Complex> values) {
  static const auto kernel = PHISTEP_FOR_SET(instruction_set(), sum_of_squares);
  return kernel(values.data(), values.size());
}

void multiply_add(const Multiplication& by, const Complex* in, const Complex* addend,
                  std::span<Complex> out) {
  static const auto kernel = PHISTEP_FOR_SET(instruction_set(), scale_into);
  kernel(by, in, addend, out.data(), out.size());
}

}  // namespace phistep::detail
#endif
