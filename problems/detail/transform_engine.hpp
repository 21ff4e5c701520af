#pragma once

#include <phistep/problems/grid.hpp>

#include <memory>

namespace phistep::detail {

/// What Transform does, for one kind of grid. `values` is aligned as GridValues is.
class TransformEngine {
 public:
  virtual ~TransformEngine() = default;

  virtual void to_grid(const Complex* modes, double* values) = 0;
  /// `multiplier` may be null.
  virtual void to_modes(const double* values, const Complex* multiplier, Complex* modes) = 0;
  /// The FFTW calls of each and nothing else: the benchmarks' floor.
  virtual void fftw_to_grid(double* values) = 0;
  virtual void fftw_to_modes(const double* values) = 0;
};

std::unique_ptr<TransformEngine> make_transform_engine(const Grid& grid);

/// FFTW's name for its version and instruction sets.
const char* fftw_version_text();

}  // namespace phistep::detail
