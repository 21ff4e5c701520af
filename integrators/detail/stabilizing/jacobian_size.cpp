#include <phistep/integrators/detail/stabilizing/jacobian_size.hpp>
#include <phistep/integrators/detail/vectors.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>

namespace phistep::detail {
namespace {

/// Groups the modes by frequency, a factor of 4 apart. The slowest share one band.
std::map<int, std::vector<std::size_t>> frequency_bands(const Vector& eigenvalues) {
  double fastest = 0;
  for (const Complex value : eigenvalues) fastest = std::max(fastest, std::abs(value.imag()));
  std::map<int, std::vector<std::size_t>> bands;
  for (std::size_t mode = 0; mode < eigenvalues.size(); ++mode) {
    const double frequency = std::max(std::abs(eigenvalues[mode].imag()), 1e-12 * fastest);
    bands[std::ilogb(fastest / frequency) / 2].push_back(mode);
  }
  return bands;
}

/// One of (+-1 +- i), the same in every run.
Complex scattered_phase(std::size_t mode) {
  std::uint64_t bits = (mode + 1) * 0x9E3779B97F4A7C15U;
  bits = (bits ^ (bits >> 31U)) * 0xBF58476D1CE4E5B9U;
  return {(bits >> 63U) != 0 ? 1.0 : -1.0, ((bits >> 62U) & 1U) != 0 ? 1.0 : -1.0};
}

}  // namespace

std::vector<double> jacobian_sizes(const Nonlinear& nonlinear, Spectrum& spectrum, double t,
                                   std::span<const Complex> y) {
  Vector base(y.size());
  nonlinear(t, y, base);
  const double norm = euclidean_norm(y);
  const double distance = 1e-6 * (norm > 0 ? norm : 1);

  std::vector<double> sizes(y.size());
  Vector change(y.size());
  for (const auto& [band, modes] : frequency_bands(spectrum.values())) {
    Vector phases(y.size());
    for (const std::size_t mode : modes) phases[mode] = scattered_phase(mode);
    Vector nearby = spectrum.superpose(std::move(phases));
    const double scale = distance / euclidean_norm(nearby);
    for (std::size_t i = 0; i < y.size(); ++i) nearby[i] = y[i] + scale * nearby[i];
    nonlinear(t, nearby, change);
    for (std::size_t i = 0; i < y.size(); ++i) change[i] -= base[i];
    const double size = euclidean_norm(change) / distance;
    for (const std::size_t mode : modes) sizes[mode] = std::isfinite(size) ? size : 0;
  }
  return sizes;
}

}  // namespace phistep::detail
