#include <phistep/integrators/detail/stabilizing/couplings.hpp>
#include <phistep/support/arithmetic.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>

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

/// From this many unknowns on, a probe costs much.
constexpr std::size_t large_system = std::size_t{1} << 18U;

/// The bands to probe, counted from the fastest. Those, where the instability lives, are probed
/// most densely.
std::vector<std::size_t> ranks_to_probe(std::size_t bands, bool all) {
  std::vector<std::size_t> ranks;
  for (std::size_t rank = 0; rank < bands; ++rank) {
    if (all || rank == 0 || rank == 2 || rank == 5 || rank + 1 == bands) ranks.push_back(rank);
  }
  return ranks;
}

/// The modes whose frequencies are within a factor of 4. Indices count those of all ranks.
struct Level {
  std::size_t first = all_bands;
  std::size_t fastest = all_bands;
  double frequency = -1;

  void include(const Level& other) {
    first = std::min(first, other.first);
    if (other.frequency > frequency || (other.frequency == frequency && other.fastest < fastest)) {
      fastest = other.fastest;
      frequency = other.frequency;
    }
  }
};

}  // namespace

/// Finite differences of N around one state.
class Couplings::Probe {
 public:
  Probe(const SplitSystem& system, double t, std::span<const Complex> y)
      : direction(y.size()),
        nonlinear_(system.nonlinear),
        t_(t),
        y_(y),
        base_(y.size()),
        nearby_(y.size()) {
    nonlinear_(t, y, base_);
    const double norm = euclidean_norm(y, system.ranks());
    distance_ = 1e-6 * (norm > 0 ? norm : 1);
  }

  /// A function of the unknown's index.
  struct Response {
    const Complex* nearby;
    const Complex* base;
    Complex scale;

    Complex operator()(std::size_t i) const { return times(nearby[i] - base[i], scale); }
  };

  /// The change of N per unit change of y along `direction`; and along i `direction`, over i. Each
  /// lasts until the next of its kind.
  Response straight_response() { return response(straight_, 1); }
  Response turned_response() { return response(turned_, {0, 1}); }

  Vector direction;
  double direction_length = 1;

 private:
  Response response(Vector& slope, Complex turn) {
    multiply_add({turn * distance_ / direction_length}, direction.data(), y_.data(), nearby_);
    slope.resize(y_.size());
    nonlinear_(t_, nearby_, slope);
    return {slope.data(), base_.data(), std::conj(turn) / distance_};
  }

  const Nonlinear& nonlinear_;
  double t_;
  std::span<const Complex> y_;
  Vector base_;
  Vector nearby_;
  Vector straight_;
  Vector turned_;
  double distance_ = 0;
};

Couplings::Couplings(const SplitSystem& system, Spectrum& spectrum)
    : system_(system),
      spectrum_(spectrum),
      probes_all_bands_(!system.nonlinear_is_local || system.whole_size() < large_system),
      band_of_(spectrum.values().size()) {
  const std::span<const Complex> values = spectrum.values();
  const auto frequency = [&](std::size_t mode) { return std::abs(values[mode].imag()); };
  double highest = 0;
  for (std::size_t mode = 0; mode < values.size(); ++mode) raise_to(highest, frequency(mode));
  highest = system.ranks().max(highest);

  // The slowest modes share the last level.
  std::array<Level, 20> levels{};
  for (std::size_t mode = 0; mode < values.size(); ++mode) {
    const double ratio = highest / frequency(mode);
    const int level = std::ilogb(ratio >= 1 && ratio < 1e12 ? ratio : 1e12) / 2;
    const std::size_t index = system.share.whole_index(mode);
    levels[level].include({index, index, frequency(mode)});
    band_of_[mode] = static_cast<std::uint8_t>(level);
  }
  const std::vector<Level> of_all = system.ranks().gather<Level>(levels);
  for (std::size_t i = 0; i < of_all.size(); ++i) levels[i % levels.size()].include(of_all[i]);

  // Each level that has modes is a band. Checkpoints hold them in the order of their first modes.
  std::array<std::uint8_t, levels.size()> band_at_level{};
  fastest_.resize(
      std::ranges::count_if(levels, [](const Level& one) { return one.first != all_bands; }));
  for (std::size_t level = 0; level < levels.size(); ++level) {
    if (levels[level].first == all_bands) continue;
    const std::size_t band = std::ranges::count_if(
        levels, [&](const Level& other) { return other.first < levels[level].first; });
    band_at_level[level] = static_cast<std::uint8_t>(band);
    fastest_[band] = levels[level].fastest;
    ranked_bands_.push_back(band);
  }
  for (std::uint8_t& band : band_of_) band = band_at_level[band];
  bands_.resize(fastest_.size());
}

void Couplings::scatter(Probe& probe, std::size_t band) const {
  Vector phases = std::move(probe.direction);
  for (std::size_t mode = 0; mode < phases.size(); ++mode) {
    phases[mode] = band == all_bands || band == band_of_[mode]
                       ? scattered_phase(system_.share.whole_index(mode))
                       : 0;
  }
  probe.direction = spectrum_.superpose(std::move(phases));
  probe.direction_length = euclidean_norm(probe.direction, system_.ranks());
}

double Couplings::overall_size(double t, std::span<const Complex> y) const {
  Probe probe(system_, t, y);
  return overall_size(probe);
}

double Couplings::overall_size(Probe& probe) const {
  scatter(probe, all_bands);
  const auto response = probe.straight_response();
  double squares = 0;
  for (std::size_t i = 0; i < band_of_.size(); ++i) squares += squared_size(response(i));
  return std::sqrt(system_.ranks().sum(squares));
}

Coupling Couplings::probe_band(Probe& probe, std::size_t band) const {
  scatter(probe, band);
  const auto straight = probe.straight_response();  // A v + B conj(v)
  const auto turned = probe.turned_response();      // A v - B conj(v)
  std::array<double, 3> squares{};
  for (std::size_t i = 0; i < band_of_.size(); ++i) {
    squares[0] += squared_size(straight(i));
    squares[1] += squared_size(turned(i));
    squares[2] += squared_size(straight(i) - turned(i));
  }

  for (double& sum : squares) sum = system_.ranks().sum(sum);

  for (std::size_t mode = 0; mode < band_of_.size(); ++mode) {
    probe.direction[mode] = system_.share.whole_index(mode) == fastest_[band] ? 1 : 0;
  }
  probe.direction = spectrum_.superpose(std::move(probe.direction));
  probe.direction_length = euclidean_norm(probe.direction, system_.ranks());
  const auto response = probe.straight_response();
  Complex own = 0;
  for (std::size_t i = 0; i < band_of_.size(); ++i) {
    if (probe.direction[i] != 0.0) own += times(std::conj(probe.direction[i]), response(i));
  }
  Coupling found;
  raise_to(found.total, std::sqrt(std::max(squares[0], squares[1])));
  raise_to(found.conjugate, std::sqrt(squares[2]) / 2);
  raise_to(found.diagonal, std::abs(system_.ranks().sum(own)));
  return found;
}

void Couplings::measure(double t, std::span<const Complex> y) {
  {
    Probe probe(system_, t, y);
    raise_to(measured_size_, overall_size(probe));
    Coupling faster;
    std::size_t next = 0;
    for (const std::size_t probed : ranks_to_probe(bands_.size(), probes_all_bands_)) {
      const Coupling slower = probe_band(probe, ranked_bands_[probed]);
      // Linear in the rank, which errs on the large side for any power of the frequency.
      for (std::size_t rank = next; rank <= probed; ++rank) {
        const double share =
            static_cast<double>(rank + 1 - next) / static_cast<double>(probed + 1 - next);
        for (const auto field : coupling_fields) {
          raise_to(bands_[ranked_bands_[rank]].*field,
                   std::lerp(faster.*field, slower.*field, share));
        }
      }
      faster = slower;
      next = probed + 1;
    }
  }

  const Vector coefficients = spectrum_.resolve(y);
  const double scale = 1 / euclidean_norm(coefficients, system_.ranks());
  std::vector<double> peaks(bands_.size());
  for (std::size_t mode = 0; mode < y.size(); ++mode) {
    const double size = squared_size(scale * coefficients[mode]);
    if (size > peaks[band_of_[mode]]) peaks[band_of_[mode]] = size;
  }
  system_.ranks().max_each(peaks);
  for (std::size_t band = 0; band < bands_.size(); ++band) {
    raise_to(bands_[band].amplitude, std::sqrt(peaks[band]));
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
