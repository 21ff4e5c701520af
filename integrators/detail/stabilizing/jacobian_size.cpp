#include <phistep/integrators/detail/pack.hpp>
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

/// Finite differences of N around one state.
class Probe {
 public:
  Probe(const Nonlinear& nonlinear, double t, std::span<const Complex> y)
      : nonlinear_(nonlinear), t_(t), y_(y), base_(y.size()), nearby_(y.size()) {
    nonlinear(t, y, base_);
    const double norm = euclidean_norm(y);
    distance_ = 1e-6 * (norm > 0 ? norm : 1);
  }

  /// The change of N per unit change of y along `turn` times `direction`, divided by `turn`.
  Vector response(const Vector& direction, Complex turn) {
    const Complex scale = turn * distance_ / euclidean_norm(direction);
    for (std::size_t i = 0; i < y_.size(); ++i) nearby_[i] = y_[i] + times(scale, direction[i]);
    Vector change(y_.size());
    nonlinear_(t_, nearby_, change);
    const Complex back = std::conj(turn) / distance_;
    for (std::size_t i = 0; i < y_.size(); ++i) change[i] = times(change[i] - base_[i], back);
    return change;
  }

 private:
  const Nonlinear& nonlinear_;
  double t_;
  std::span<const Complex> y_;
  Vector base_;
  Vector nearby_;
  double distance_ = 0;
};

}  // namespace

std::vector<JacobianSize> jacobian_sizes(const Nonlinear& nonlinear, Spectrum& spectrum, double t,
                                         std::span<const Complex> y) {
  Probe probe(nonlinear, t, y);
  std::vector<JacobianSize> sizes(y.size());
  for (const auto& [band, modes] : frequency_bands(spectrum.values())) {
    Vector phases(y.size());
    for (const std::size_t mode : modes) phases[mode] = scattered_phase(mode);
    const Vector direction = spectrum.superpose(std::move(phases));
    Vector straight = probe.response(direction, 1);           // A v + B conj(v)
    const Vector turned = probe.response(direction, {0, 1});  // A v - B conj(v)
    JacobianSize size{std::max(euclidean_norm(straight), euclidean_norm(turned))};
    for (std::size_t i = 0; i < y.size(); ++i) straight[i] -= turned[i];
    size.conjugate = euclidean_norm(straight) / 2;

    Vector unit(y.size());
    unit[*std::max_element(modes.begin(), modes.end(), [&](std::size_t a, std::size_t b) {
      return std::abs(spectrum.values()[a].imag()) < std::abs(spectrum.values()[b].imag());
    })] = 1;
    const Vector fastest = spectrum.superpose(std::move(unit));
    const Vector response = probe.response(fastest, 1);
    Complex own = 0;
    for (std::size_t i = 0; i < y.size(); ++i) own += times(std::conj(fastest[i]), response[i]);
    size.diagonal = std::abs(own);

    if (!std::isfinite(size.conjugate + size.diagonal)) continue;
    for (const std::size_t mode : modes) sizes[mode] = size;
  }
  return sizes;
}

}  // namespace phistep::detail
