#include <phistep/equations/evaluation/kernels.hpp>
#include <phistep/equations/expressions/sample.hpp>
#include <phistep/support/pack.hpp>

#include <cmath>
#include <type_traits>

namespace phistep::detail::equations {
namespace {

/// Stands for an operand that an operation does not read.
struct Unused {};

template <class Value>
Value load_entry(const double* array, std::size_t index) {
  if constexpr (std::is_same_v<Value, Complex>) return {array[2 * index], array[2 * index + 1]};
  if constexpr (std::is_same_v<Value, double>) return array[index];
  return {};
}

void store_entry(double* array, std::size_t index, double value) {
  array[index] = value;
}

void store_entry(double* array, std::size_t index, Complex value) {
  array[2 * index] = value.real();
  array[2 * index + 1] = value.imag();
}

template <class A, class B>
auto plain_product(A a, B b) {
  if constexpr (std::is_same_v<A, Complex> && std::is_same_v<B, Complex>) {
    return times(a, b);
  } else {
    return a * b;
  }
}

double plain_norm(double a) {
  return a * a;
}

double plain_norm(Complex a) {
  return a.real() * a.real() + a.imag() * a.imag();
}

template <class Rule, class A, class B, class C>
void apply_rule(const Operands& operands, std::size_t count) {
  double* __restrict out = operands.out;
  const double* a = operands.a;
  const double* b = operands.b;
  const double constant[] = {operands.c.real(), operands.c.imag()};
  const C c = load_entry<C>(constant, 0);
  for (std::size_t index = 0; index < count; ++index) {
    store_entry(out, index, Rule{}(load_entry<A>(a, index), load_entry<B>(b, index), c));
  }
}

/// The kernel for `Rule`, a function of (a, b, c). Each of `reals` says whether its operand is
/// real, or is Unused.
template <class Rule, class... Types>
Kernel instantiate(Rule /*rule*/) {
  return {apply_rule<Rule, Types...>, std::is_same_v<std::invoke_result_t<Rule, Types...>, double>};
}

template <class Rule, class... Types, class First, class... Rest>
Kernel instantiate(Rule rule, [[maybe_unused]] First real, Rest... reals) {
  if constexpr (std::is_same_v<First, Unused>) {
    return instantiate<Rule, Types..., Unused>(rule, reals...);
  } else {
    return real ? instantiate<Rule, Types..., double>(rule, reals...)
                : instantiate<Rule, Types..., Complex>(rule, reals...);
  }
}

template <class Rule>
Kernel unary_kernel(bool real, Rule /*rule*/) {
  return instantiate([](auto a, Unused, Unused) { return Rule{}(a); }, real, Unused{}, Unused{});
}

void norm_times(const Operands& operands, std::size_t count) {
  for_packs(0, count, [out = operands.out, a = operands.a, b = operands.b](auto pack, auto index) {
    const auto z = pack.load(a + 2 * index);
    const auto squares = z * z;
    ((squares + squares.swapped()) * pack.load(b + 2 * index)).store(out + 2 * index);
  });
}

void call_of_real(const Operands& operands, std::size_t count) {
  for (std::size_t index = 0; index < count; ++index) {
    operands.out[index] = operands.function->of_real(operands.a[index]);
  }
}

void call_of_two(const Operands& operands, std::size_t count) {
  for (std::size_t index = 0; index < count; ++index) {
    operands.out[index] = operands.function->of_two(operands.a[index], operands.b[index]);
  }
}

void call_of_complex(const Operands& operands, std::size_t count) {
  for (std::size_t index = 0; index < count; ++index) {
    store_entry(operands.out, index,
                operands.function->of_complex(load_entry<Complex>(operands.a, index)));
  }
}

template <class A, class B>
auto general_power(A a, B b) {
  if constexpr (std::is_same_v<A, double> && std::is_same_v<B, double>) {
    return std::pow(a, b);
  } else {
    return complex_power(a, b);
  }
}

}  // namespace

Kernel find_kernel(Operation operation, bool a_real, bool b_real, bool c_real) {
  constexpr Unused unused;
  switch (operation) {
    case Operation::fill:
      return instantiate([](Unused, Unused, auto c) { return c; }, unused, unused, c_real);
    case Operation::scale:
      return instantiate([](auto a, Unused, auto c) { return plain_product(c, a); }, a_real, unused,
                         c_real);
    case Operation::shift:
      return instantiate([](auto a, Unused, auto c) { return a + c; }, a_real, unused, c_real);
    case Operation::add_scaled:
      return instantiate([](auto a, auto b, auto c) { return a + plain_product(c, b); }, a_real,
                         b_real, c_real);
    case Operation::multiply:
      return instantiate([](auto a, auto b, Unused) { return plain_product(a, b); }, a_real, b_real,
                         unused);
    case Operation::reciprocal:
      return unary_kernel(a_real, [](auto a) { return 1.0 / a; });
    case Operation::power:
      return instantiate([](auto a, auto b, Unused) { return general_power(a, b); }, a_real, b_real,
                         unused);
    case Operation::norm:
      return unary_kernel(a_real, [](auto a) { return plain_norm(a); });
    case Operation::norm_times:
      return {norm_times, false};
    case Operation::absolute:
      return unary_kernel(a_real, [](auto a) {
        return std::is_same_v<decltype(a), double> ? std::abs(a) : std::sqrt(plain_norm(a));
      });
    case Operation::conjugate:
      return unary_kernel(a_real, [](auto a) { return std::conj(a); });
    case Operation::real_part:
      return unary_kernel(a_real, [](auto a) { return std::real(a); });
    case Operation::imaginary_part:
      return unary_kernel(a_real, [](auto a) { return std::imag(a); });
    case Operation::call_of_two:
      return {call_of_two, true};
    case Operation::call:
      break;
  }
  return {a_real ? call_of_real : call_of_complex, a_real};
}

}  // namespace phistep::detail::equations
