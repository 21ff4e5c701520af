#pragma once

// Loops over real arrays, and over complex ones stored as (re, im) pairs.

#include <phistep/equations/expressions/functions.hpp>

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

Kernel find_kernel(Operation operation, bool a_real, bool b_real, bool c_real);

}  // namespace phistep::detail::equations
