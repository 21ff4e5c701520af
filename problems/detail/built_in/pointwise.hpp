#pragma once

// The parts that equations written in C++ are assembled from.

#include <phistep/problems/problem.hpp>
#include <phistep/problems/transform.hpp>

#include <functional>
#include <string>
#include <utility>

namespace phistep::detail {

/// N(u) = `factor` times a derivative of f(u). `apply` replaces grid values u with f(u).
template <class Apply>
std::function<Nonlinear()> pointwise_nonlinear(const Grid& grid, Complex factor,
                                               DerivativeOrder order, Apply apply) {
  return [=]() -> Nonlinear {
    AlignedVector<Complex> multiplier;
    if (factor != 1.0 || order != DerivativeOrder{}) {
      for (const Complex symbol : grid.derivative(order)) multiplier.push_back(factor * symbol);
    }
    Transform transform(grid);
    GridValues values = transform.make_values();
    return [apply, transform = std::move(transform), values = std::move(values),
            multiplier = std::move(multiplier)](double /*t*/, std::span<const Complex> modes,
                                                std::span<Complex> out) mutable {
      transform.to_grid(modes, values);
      apply(values);
      transform.to_modes(values, out, multiplier);
    };
  };
}

/// An initial value on a 1-D grid.
std::function<Vector()> sampled(const Grid& grid, std::function<Complex(double x)> value);

/// A conserved quantity on a 1-D grid, from u and its first two derivatives at a point.
Invariant local_invariant(const Grid& grid, std::string name,
                          std::function<double(Complex u, Complex u_x, Complex u_xx)> density);

/// Problem::fingerprint, from the name, the points and the parameters.
std::string built_in_fingerprint(const Problem& problem);

}  // namespace phistep::detail
