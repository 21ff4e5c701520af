#pragma once

#include <phistep/support/complex.hpp>

#include <cstddef>
#include <vector>

namespace phistep::detail::spectral {

/// exp(2 pi i j / n), rounded once from extended precision, and exact on the axes. It takes about
/// sqrt(n) sines and cosines in all.
class UnitRoots {
 public:
  explicit UnitRoots(std::size_t n);

  Complex operator()(std::size_t j) const;

 private:
  std::size_t n_;
  unsigned fine_bits_;
  /// exp(i (pi / 2) r / n) is the product of one of each, for the high and the low bits of r.
  std::vector<std::complex<long double>> coarse_;
  std::vector<std::complex<long double>> fine_;
};

}  // namespace phistep::detail::spectral
