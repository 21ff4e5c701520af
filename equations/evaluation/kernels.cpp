#include <phistep/equations/evaluation/kernels.hpp>
#include <phistep/equations/expressions/sample.hpp>
#include <phistep/support/simd/targets.hpp>

#include <cmath>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "phistep/equations/evaluation/kernels.cpp"
#include <hwy/foreach_target.h>
// What follows is compiled for each instruction set.
#include <phistep/support/simd/pack.hpp>
#include <phistep/support/simd/unit_circle.hpp>

HWY_BEFORE_NAMESPACE();
namespace phistep::detail::HWY_NAMESPACE {
namespace {

using equations::Kernel;
using equations::Operands;
using equations::Operation;

/// Stands for an operand that an operation does not read.
struct Unused {};

HWY_INLINE Reals plus(Reals a, Reals b) {
  return a + b;
}
HWY_INLINE Pack plus(Reals a, Pack b) {
  return {a + b.re, b.im};
}
HWY_INLINE Pack plus(Pack a, Reals b) {
  return plus(b, a);
}
HWY_INLINE Pack plus(Pack a, Pack b) {
  return a + b;
}
HWY_INLINE Pack operator*(Pack a, Reals b) {
  return b * a;
}
HWY_INLINE Reals norm_of(Reals a) {
  return a * a;
}
HWY_INLINE Reals norm_of(Pack a) {
  return hn::MulAdd(a.re, a.re, a.im * a.im);
}
HWY_INLINE Pack as_pack(Reals a) {
  return {a, all(0.0)};
}
HWY_INLINE Pack as_pack(Pack a) {
  return a;
}

template <Operation Op, class A, class B, class C>
HWY_INLINE auto operate(A a, B b, C c) {
  if constexpr (Op == Operation::fill) return c;
  if constexpr (Op == Operation::scale) return c * a;
  if constexpr (Op == Operation::shift) return plus(a, c);
  if constexpr (Op == Operation::add_scaled) return plus(a, c * b);
  if constexpr (Op == Operation::multiply) return a * b;
  if constexpr (Op == Operation::reciprocal) return all(1.0) / a;
  if constexpr (Op == Operation::norm) return norm_of(a);
  if constexpr (Op == Operation::norm_times) return norm_of(a) * b;
  if constexpr (Op == Operation::rotate) return a * on_unit_circle(c * b);
  if constexpr (Op == Operation::absolute && std::is_same_v<A, Reals>) return hn::Abs(a);
  if constexpr (Op == Operation::absolute && std::is_same_v<A, Pack>) return hn::Sqrt(norm_of(a));
  if constexpr (Op == Operation::conjugate) return conjugate(as_pack(a));
  if constexpr (Op == Operation::real_part) return as_pack(a).re;
  if constexpr (Op == Operation::imaginary_part) return as_pack(a).im;
}

template <class Value>
HWY_INLINE Value load_points(const double* array, std::size_t first) {
  if constexpr (std::is_same_v<Value, Pack>) return load_pack(array + 2 * first);
  if constexpr (std::is_same_v<Value, Reals>) return hn::LoadU(doubles, array + first);
  return Value{};
}
HWY_INLINE void store_points(Reals values, double* array, std::size_t first) {
  hn::StoreU(values, doubles, array + first);
}
HWY_INLINE void store_points(Pack values, double* array, std::size_t first) {
  store_pack(values, array + 2 * first);
}

template <Operation Op, class A, class B, class C>
void run_on_vectors(const Operands& given, std::size_t count) {
  const Operands operands = given;
  C c{};
  if constexpr (std::is_same_v<C, Pack>) c = all(operands.c);
  if constexpr (std::is_same_v<C, Reals>) c = all(operands.c.real());
#pragma GCC unroll 2
  for (std::size_t i = 0; i < count; i += lanes) {
    store_points(operate<Op>(load_points<A>(operands.a, i), load_points<B>(operands.b, i), c),
                 operands.out, i);
  }
}

/// Each of `reals` says whether its operand is real, or is Unused.
template <Operation Op, class... Types>
Kernel on_vectors() {
  return {run_on_vectors<Op, Types...>, std::is_same_v<decltype(operate<Op>(Types{}...)), Reals>};
}

template <Operation Op, class... Types, class First, class... Rest>
Kernel on_vectors([[maybe_unused]] First real, Rest... reals) {
  if constexpr (std::is_same_v<First, Unused>) {
    return on_vectors<Op, Types..., Unused>(reals...);
  } else {
    return real ? on_vectors<Op, Types..., Reals>(reals...)
                : on_vectors<Op, Types..., Pack>(reals...);
  }
}

// Library functions take one number at a time.

template <class Value>
HWY_INLINE Value load_point(const double* array, std::size_t point) {
  if constexpr (std::is_same_v<Value, Complex>) return equations::complex_at(array, point, lanes);
  if constexpr (std::is_same_v<Value, double>) return array[point];
  return Value{};
}

template <Operation Op, class A, class B>
void run_on_numbers(const Operands& operands, std::size_t count) {
  constexpr bool real = !std::is_same_v<A, Complex> && !std::is_same_v<B, Complex>;
  for (std::size_t i = 0; i < count; ++i) {
    const A a = load_point<A>(operands.a, i);
    [[maybe_unused]] const B b = load_point<B>(operands.b, i);
    if constexpr (real) {
      if constexpr (Op == Operation::power) operands.out[i] = std::pow(a, b);
      if constexpr (Op == Operation::call) operands.out[i] = operands.function->of_real(a);
      if constexpr (Op == Operation::call_of_two) operands.out[i] = operands.function->of_two(a, b);
    } else {
      Complex value;
      if constexpr (Op == Operation::power) value = equations::complex_power(a, b);
      if constexpr (Op == Operation::call) value = operands.function->of_complex(a);
      if constexpr (Op == Operation::reciprocal) value = 1.0 / a;
      equations::put_complex(value, operands.out, i, lanes);
    }
  }
}

template <Operation Op, class A, class B = Unused>
Kernel on_numbers() {
  return {run_on_numbers<Op, A, B>, !std::is_same_v<A, Complex> && !std::is_same_v<B, Complex>};
}

Kernel kernel_for(Operation operation, bool a_real, bool b_real, bool c_real) {
  constexpr Unused unused;
  switch (operation) {
    case Operation::fill:
      return on_vectors<Operation::fill>(unused, unused, c_real);
    case Operation::scale:
      return on_vectors<Operation::scale>(a_real, unused, c_real);
    case Operation::shift:
      return on_vectors<Operation::shift>(a_real, unused, c_real);
    case Operation::add_scaled:
      return on_vectors<Operation::add_scaled>(a_real, b_real, c_real);
    case Operation::multiply:
      return on_vectors<Operation::multiply>(a_real, b_real, unused);
    case Operation::reciprocal:
      return a_real ? on_vectors<Operation::reciprocal, Reals>(unused, unused)
                    : on_numbers<Operation::reciprocal, Complex>();
    case Operation::power:
      if (a_real) {
        return b_real ? on_numbers<Operation::power, double, double>()
                      : on_numbers<Operation::power, double, Complex>();
      }
      return b_real ? on_numbers<Operation::power, Complex, double>()
                    : on_numbers<Operation::power, Complex, Complex>();
    case Operation::norm:
      return on_vectors<Operation::norm>(a_real, unused, unused);
    case Operation::norm_times:
      return on_vectors<Operation::norm_times, Pack, Pack>(unused);
    case Operation::rotate:
      return on_vectors<Operation::rotate, Pack, Reals, Reals>();
    case Operation::absolute:
      return on_vectors<Operation::absolute>(a_real, unused, unused);
    case Operation::conjugate:
      return on_vectors<Operation::conjugate>(a_real, unused, unused);
    case Operation::real_part:
      return on_vectors<Operation::real_part>(a_real, unused, unused);
    case Operation::imaginary_part:
      return on_vectors<Operation::imaginary_part>(a_real, unused, unused);
    case Operation::call_of_two:
      return on_numbers<Operation::call_of_two, double, double>();
    case Operation::call:
      break;
  }
  return a_real ? on_numbers<Operation::call, double>() : on_numbers<Operation::call, Complex>();
}

}  // namespace
}  // namespace phistep::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace phistep::detail::equations {

Kernel find_kernel(InstructionSet set, Operation operation, bool a_real, bool b_real, bool c_real) {
  return PHISTEP_FOR_SET(set, kernel_for)(operation, a_real, b_real, c_real);
}

}  // namespace phistep::detail::equations
#endif
