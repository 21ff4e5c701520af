#include <phistep/integrators/detail/stabilizing/couplings.hpp>
#include <phistep/support/arithmetic.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <map>

namespace phistep::detail {
namespace {

constexpr std::size_t all_bands = std::numeric_limits<std::size_t>::max();
constexpr std::array coupling_fields{&Coupling::total, &Coupling::conjugate, &Coupling::diagonal,
                                     &Coupling::amplitude};

/// One of (+-1 +- i), the same in every run.
Complex scattered_phase(std::size_t mode) {
  std::uint64_t bits = (mode + 1) * 0x9E3779B97F4A7C15U;
  bits = (bits ^ (bits >> 31U)) * 0xBF58476D1CE4E5B9U;
  return {(bits >> 63U) != 0 ? 1.0 : -1.0, ((bits >> 62U) & 1U) != 0 ? 1.0 : -1.0};
}

/// N may not be finite near the state; such a probe says nothing.
void raise_to(double& record, double value) {
  if (std::isfinite(value)) record = std::max(record, value);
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

Couplings::Couplings(const Nonlinear& nonlinear, Spectrum& spectrum)
    : nonlinear_(nonlinear), spectrum_(spectrum), band_of_(spectrum.values().size()) {
  const auto frequency = [&](std::size_t mode) { return std::abs(spectrum.values()[mode].imag()); };
  double highest = 0;
  for (std::size_t mode = 0; mode < band_of_.size(); ++mode) raise_to(highest, frequency(mode));

  // Bands span a factor of 4 in frequency. The slowest modes share one.
  std::map<int, std::size_t> places;
  for (std::size_t mode = 0; mode < band_of_.size(); ++mode) {
    const int level = std::ilogb(std::fmin(highest / frequency(mode), 1e12)) / 2;
    const auto [place, added] = places.try_emplace(level, places.size());
    if (added) fastest_.push_back(mode);
    band_of_[mode] = place->second;
    if (frequency(mode) > frequency(fastest_[place->second])) fastest_[place->second] = mode;
  }
  bands_.resize(places.size());
}

Vector Couplings::scattered(std::size_t band) const {
  Vector phases(band_of_.size());
  for (std::size_t mode = 0; mode < phases.size(); ++mode) {
    if (band == all_bands || band == band_of_[mode]) phases[mode] = scattered_phase(mode);
  }
  return spectrum_.superpose(std::move(phases));
}

double Couplings::overall_size(double t, std::span<const Complex> y) const {
  return euclidean_norm(Probe(nonlinear_, t, y).response(scattered(all_bands), 1));
}

void Couplings::measure(double t, std::span<const Complex> y) {
  raise_to(measured_size_, overall_size(t, y));
  Probe probe(nonlinear_, t, y);
  for (std::size_t band = 0; band < bands_.size(); ++band) {
    Coupling& coupling = bands_[band];
    const Vector direction = scattered(band);
    Vector straight = probe.response(direction, 1);           // A v + B conj(v)
    const Vector turned = probe.response(direction, {0, 1});  // A v - B conj(v)
    raise_to(coupling.total, std::max(euclidean_norm(straight), euclidean_norm(turned)));
    for (std::size_t i = 0; i < y.size(); ++i) straight[i] -= turned[i];
    raise_to(coupling.conjugate, euclidean_norm(straight) / 2);

    Vector unit(y.size());
    unit[fastest_[band]] = 1;
    const Vector single = spectrum_.superpose(std::move(unit));
    const Vector response = probe.response(single, 1);
    Complex own = 0;
    for (std::size_t i = 0; i < y.size(); ++i) own += times(std::conj(single[i]), response[i]);
    raise_to(coupling.diagonal, std::abs(own));
  }

  const Vector coefficients = spectrum_.resolve(y);
  const double norm = euclidean_norm(coefficients);
  for (std::size_t mode = 0; mode < y.size(); ++mode) {
    raise_to(bands_[band_of_[mode]].amplitude, std::sqrt(squared_size(coefficients[mode] / norm)));
  }
}

std::vector<double> Couplings::save() const {
  std::vector<double> saved{measured_size_};
  for (const Coupling& band : bands_) {
    for (const auto field : coupling_fields) saved.push_back(band.*field);
  }
  return saved;
}

void Couplings::restore(std::span<const double> saved) {
  if (saved.size() != 1 + coupling_fields.size() * bands_.size()) return;
  auto next = saved.begin();
  measured_size_ = *next++;
  for (Coupling& band : bands_) {
    for (const auto field : coupling_fields) band.*field = *next++;
  }
}

}  // namespace phistep::detail
