#pragma once

// Matrices of symbols that are found by solving a small system at each wavevector.

#include <phistep/equations/analysis/posedness.hpp>
#include <phistep/equations/expressions/expression.hpp>

#include <optional>
#include <string>
#include <vector>

namespace phistep::detail::equations {

/// sum over j of matrix(i, j) applied to operands[j], for each row i.
std::vector<Expression> apply_matrix(const SymbolMatrix& matrix,
                                     const std::vector<Expression>& operands);

/// The inverse of a square matrix; nothing if it is singular at every k. Where it is singular at
/// some k, it gives 0 and leaves `note` followed by where. `name` tells its entries from others.
std::optional<SymbolMatrix> inverse_of(const SymbolMatrix& matrix, const std::string& name,
                                       const std::string& note, const Grid& grid);

/// M u_t + B p = L u + N, with the constraint C u = 0 that determines p.
struct Constrained {
  SymbolMatrix mass;
  SymbolMatrix pressure;
  SymbolMatrix constraint;
  SymbolMatrix linear;
};

/// With X = M^-1 B and the projection P = I - X (C X)^-1 C onto the constraint, the same system is
/// u_t = L' u + P M^-1 N.
struct Unconstrained {
  SymbolMatrix projection;
  /// P M^-1.
  SymbolMatrix on_nonlinear;
  /// L' = P A P + s (I - P), where A = M^-1 L. The number s acts only on what rounding leaves
  /// outside the constraint. It is the mean of A's eigenvalues there, so that L' = A if that is a
  /// multiple of I, as for Navier-Stokes; but its real part is at most 0, so that such rounding
  /// cannot grow.
  SymbolMatrix linear;
};

/// Nothing if M or C X is singular at every k.
std::optional<Unconstrained> eliminate_pressure(const Constrained& system, const Grid& grid);

}  // namespace phistep::detail::equations
