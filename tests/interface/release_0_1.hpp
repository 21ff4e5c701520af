#pragma once

// The files named release_0_1* use all of the public interface of phistep 0.1.0 as its users can.
// They must compile and pass unchanged in every later release; a new interface gets new files.
//
// `&function` does not compile once a function is overloaded, and a structured binding does not
// once a type has another member. Options, Result and Problem may gain members at their end.

#include <phistep/integrators/error.hpp>
#include <phistep/integrators/method.hpp>
#include <phistep/integrators/phi.hpp>
#include <phistep/integrators/solve.hpp>
#include <phistep/integrators/stability.hpp>
#include <phistep/integrators/stabilizer.hpp>
#include <phistep/integrators/stepper.hpp>
#include <phistep/integrators/system.hpp>
#include <phistep/problems/grid.hpp>
#include <phistep/problems/problem.hpp>
#include <phistep/problems/transform.hpp>
#include <phistep/tests/support/catch.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <type_traits>

namespace user {

using namespace phistep;
using std::numbers::pi;
using Modes = std::span<const Complex>;

/// Whether an address has exactly this type.
template <class Expected, class Actual>
constexpr bool has_type(Actual /*address*/) {
  return std::is_same_v<Expected, Actual>;
}

inline bool near(Complex a, Complex b, double tolerance = 1e-13) {
  return std::abs(a - b) <= tolerance;
}

inline bool all_near(const Vector& a, const Vector& b, double tolerance = 1e-13) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [&](Complex x, Complex y) { return near(x, y, tolerance); });
}

/// N = 1, which exponential methods integrate exactly.
inline void unit_forcing(double /*t*/, Modes /*y*/, std::span<Complex> out) {
  std::fill(out.begin(), out.end(), Complex(1));
}

/// y' = -y + 1.
inline System relaxation() {
  return {Vector{-1}, unit_forcing};
}

/// Its solution from y(0) = 0.
inline double relaxed(double t) {
  return 1 - std::exp(-t);
}

}  // namespace user
