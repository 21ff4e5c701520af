#pragma once

// Loops over real arrays, and over complex ones stored as packs: the real parts of `lanes` points,
// then their imaginary parts. The points must be a multiple of the lanes.

#include <phistep/equations/expressions/functions.hpp>
#include <phistep/support/simd/instruction_set.hpp>

#include <cstddef>

namespace phistep::detail::equations {

/// What is computed from the arrays a and b and the constant c.
enum class Operation {
  fill,            // c
  scale,           // c a
  shift,           // a + c
  add_scaled,      // a + c b
  multiply,        // a b
  reciprocal,      // 1 / a
  power,           // a^b
  norm,            // |a|^2
  norm_times,      // |a|^2 b, both complex
  rotate,          // a exp(i c b), for a complex and the others real
  absolute,        // |a|
  conjugate,       // conj(a)
  real_part,       // re(a)
  imaginary_part,  // im(a)
  call,            // function(a)
  call_of_two,     // function(a, b), both real
};

/// `out` overlaps neither `a` nor `b`.
struct Operands {
  double* out;
  const double* a;
  const double* b;
  Complex c;
  const Function* function;
};

struct Kernel {
  void (*run)(const Operands& operands, std::size_t count);
  /// Whether it writes a real array.
  bool real;
};

Kernel find_kernel(InstructionSet set, Operation operation, bool a_real, bool b_real, bool c_real);

inline Complex complex_at(const double* packs, std::size_t point, std::size_t lanes) {
  const double* const real = packs + 2 * point - point % lanes;
  return {real[0], real[lanes]};
}

inline void put_complex(Complex value, double* packs, std::size_t point, std::size_t lanes) {
  double* const real = packs + 2 * point - point % lanes;
  real[0] = value.real();
  real[lanes] = value.imag();
}

}  // namespace phistep::detail::equations
