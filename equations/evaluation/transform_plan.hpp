#pragma once

// Which transforms and pointwise programs evaluate an expression. A plan holds no arrays.

#include <phistep/equations/evaluation/pointwise.hpp>
#include <phistep/spectral/symbol.hpp>

#include <cstddef>
#include <variant>
#include <vector>

namespace phistep::detail::equations {

/// Derivatives of one spectrum, times a function of t. Spectrum 0 is that of u.
struct SpectralTerm {
  std::size_t spectrum;
  std::vector<Monomial> symbol;
  Expression factor;
};

/// Makes an array from an expression in x and y, once.
struct Sampling {
  Expression field;
  std::size_t array;
};

/// Makes a spectrum from an expression in x and y, once.
struct Forcing {
  Expression field;
  std::size_t spectrum;
};

/// Makes a spectrum from arrays: one transform.
struct Analysis {
  PointwiseProgram program;
  std::size_t spectrum;
};

/// Makes an array from spectra: one transform.
struct Synthesis {
  std::vector<SpectralTerm> parts;
  std::size_t array;
};

struct TransformPlan {
  std::vector<Sampling> samplings;
  std::vector<Forcing> forcings;
  std::vector<std::variant<Analysis, Synthesis>> transforms;
  /// Modes, as a sum, or real values at the grid points.
  std::variant<std::vector<SpectralTerm>, PointwiseProgram> result;
  std::size_t arrays = 0;
  std::size_t spectra = 1;

  /// A bound on the number of arrays of the grid's size that carrying it out takes.
  std::size_t work_arrays() const;
};

/// The plan with the fewest transforms found for the modes of `expression`.
TransformPlan plan_modes(const Expression& expression, const Grid& grid);

/// A plan for the values of `expression`, which must be real.
TransformPlan plan_values(const Expression& expression, const Grid& grid);

}  // namespace phistep::detail::equations
