#pragma once

#include <phistep/integrators/method.hpp>
#include <phistep/problems/problem.hpp>
#include <phistep/tests/support/fields.hpp>
#include <phistep/tests/support/golden.hpp>

#include <cmath>
#include <functional>

namespace phistep::test {

/// y' = lambda y + n(t, y).
inline System scalar_system(Complex lambda, const std::function<Complex(double, Complex)>& n) {
  return {Vector{lambda}, [n](double t, std::span<const Complex> y, std::span<Complex> out) {
            out[0] = n(t, y[0]);
          }};
}

/// The exact solution of manufactured_system().
inline Vector manufactured_solution(double t) {
  return {std::cos(5 * t) + 0.5, std::polar(1.0, 3 * t), {std::sin(4 * t), 0.3}};
}

/// Three coupled nonlinear equations, forced to have manufactured_solution() whatever L is.
inline System manufactured_system(const Vector& diagonal) {
  const auto nonlinear = [diagonal](double t, std::span<const Complex> y, std::span<Complex> out) {
    const Vector exact = manufactured_solution(t);
    const Vector slope{-5 * std::sin(5 * t), Complex(0, 3) * exact[1], 4 * std::cos(4 * t)};
    for (std::size_t i = 0; i < 3; ++i) {
      const std::size_t next = (i + 1) % 3;
      out[i] = 0.5 * (y[i] * y[next] - exact[i] * exact[next]) + slope[i] - diagonal[i] * exact[i];
    }
  };
  return {diagonal, nonlinear, {1, 2, 3}};
}

/// The relative error of the modes of ZDS at t = 40, against the golden solution.
inline double zds_error(std::span<const Complex> modes) {
  Vector reference;
  for (const Row& row : golden_rows("zds_t40.csv")) {
    reference.emplace_back(row.number("u_re"), row.number("u_im"));
  }
  return max_difference(Transform(load_problem("zds").grid).field(modes), reference) /
         max_difference(reference, Vector(reference.size()));
}

}  // namespace phistep::test
