#include <phistep/integrators/detail/pack.hpp>
#include <phistep/integrators/detail/stabilizing/dahlquist.hpp>
#include <phistep/integrators/detail/stabilizing/damping_loss.hpp>
#include <phistep/integrators/detail/stabilizing/growth_model.hpp>
#include <phistep/integrators/detail/text.hpp>
#include <phistep/integrators/detail/vectors.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numbers>
#include <utility>

namespace phistep {
namespace detail {
namespace {

// A fast mode may grow to this fraction of the solution: by `most_growth` out of round-off, and by
// `least_growth` however large it is.
constexpr double harmless_amplitude = 1e-10;
constexpr double most_growth = 1e5;
constexpr double least_growth = 2;
/// Lower, because the modes that N shifts are seen to grow from the method's own error.
constexpr double most_growth_by_shift = 20;

// How much of each coupling turns into growth. The first is the rate of a plane wave's sidebands
// under a cubic N. The second is several times what ESDC6 shows on KdV.
constexpr double pairing_share = 0.75;
constexpr double scattering_share = 0.01;
/// Scattering also shifts frequencies, at second order. This is what EPBM5 needs on KdV.
constexpr double shifting_share = 0.04;

/// `auto` tries the angles pi / divisor for the powers of two in this range. The weakest costs no
/// accuracy, and damps the fastest modes, where the model is crudest.
constexpr int weakest_divisor = 8192;
constexpr int strongest_divisor = 16;

/// Growth varies with k1 at the period 2 pi and fades as k1 rises, so the bins start narrow and
/// widen.
int frequency_bin(double k1) {
  return static_cast<int>(k1 < 24 ? 2 * k1 : 48 + 8 * std::log2(k1 / 24));
}

std::string growth_text(double logarithm) {
  return logarithm > 700 ? "past overflow" : "by " + brief(std::exp(logarithm), 2);
}

const char* exemption(const Method& method, Spectrum& spectrum) {
  if (!method.exponential) return "repartitioning only helps exponential methods";
  const Vector& values = spectrum.values();
  const bool oscillates = std::any_of(values.begin(), values.end(), [](Complex value) {
    return std::abs(value.imag()) > std::abs(value.real());
  });
  return oscillates ? nullptr : "L has no mode that oscillates faster than it decays or grows";
}

}  // namespace

GrowthModel::GrowthModel(const System& system, Spectrum& spectrum, Method method, double time,
                         std::span<const Complex> state)
    : spectrum_(spectrum), method_(std::move(method)), exemption_(exemption(method_, spectrum)) {
  if (exemption_ == nullptr) couplings_.emplace(system.nonlinear, spectrum).measure(time, state);
}

bool GrowthModel::revise(double time, std::span<const Complex> state, double duration) {
  if (!couplings_) return false;
  const double size = couplings_->overall_size(time, state);
  if (!(size > 1.5 * couplings_->measured_size() && size * duration > 0.5)) return false;
  couplings_->measure(time, state);
  return true;
}

std::vector<double> GrowthModel::save() const {
  return couplings_ ? couplings_->save() : std::vector<double>{};
}

void GrowthModel::restore(std::span<const double> saved) {
  if (couplings_) couplings_->restore(saved);
}

GrowthModel::Samples GrowthModel::sample(double step_size) const {
  const Vector& values = spectrum_.values();
  const auto exposure = [&](std::size_t mode) {
    return std::pair(values[mode].real(), couplings_->of(mode).total);
  };
  std::map<int, std::size_t> most_exposed;
  for (std::size_t mode = 0; mode < values.size(); ++mode) {
    const int bin = frequency_bin(step_size * std::abs(values[mode].imag()));
    std::size_t& held = most_exposed.try_emplace(bin, mode).first->second;
    if (exposure(mode) > exposure(held)) held = mode;
  }

  Samples samples;
  for (const auto& [bin, mode] : most_exposed) {
    const double shift =
        std::max(couplings_->of(mode).diagonal, shifting_share * couplings_->of(mode).total);
    for (const double direction : {1.0, -1.0}) {
      samples.linear.push_back(step_size * values[mode]);
      samples.explicit_part.emplace_back(0, direction * step_size * shift);
    }
  }

  const Vector factors = step_factors(samples, 0);
  for (const auto& [bin, mode] : most_exposed) {
    const std::size_t i = samples.coupled_growth.size();
    // How much of N's effect the method delivers: all to a resolved mode, none to a very fast one.
    const Complex share = std::log(factors[i] / factors[i + 1]) / (2.0 * samples.explicit_part[i]);
    const double delivered = std::fmin(std::abs(share), 1);
    const double wrong = std::fmin(std::abs(1.0 - share), 1);
    // A pair on the brink of an instability of its own grows like the root of the error.
    const double rate =
        pairing_share * couplings_->of(mode).conjugate * std::min(delivered, std::sqrt(2 * wrong)) +
        scattering_share * couplings_->of(mode).total * std::min(delivered, wrong);
    samples.coupled_growth.insert(samples.coupled_growth.end(), 2, step_size * rate);
    // In a mode that the step resolves, this is ordinary truncation error, which damping cannot
    // cure.
    const bool resolved = std::abs(samples.linear[i].imag()) < 1;
    const double room =
        resolved ? most_growth : harmless_amplitude / couplings_->of(mode).amplitude;
    samples.allowance.insert(samples.allowance.end(), 2,
                             std::log(std::clamp(room, least_growth, most_growth)));
  }
  return samples;
}

Vector GrowthModel::step_factors(const Samples& samples, double rho) const {
  return dominant_factors(dahlquist_stepper(method_, samples.linear, samples.explicit_part, rho),
                          method_);
}

GrowthModel::Growth GrowthModel::growth(const Samples& samples, double rho, double steps) const {
  const Vector factors = step_factors(samples, rho);
  Growth growth;
  for (std::size_t i = 0; i < factors.size(); ++i) {
    const double exact = std::max(samples.linear[i].real(), 0.0);
    double excess = std::log(squared_size(factors[i])) / 2 - exact;
    if (std::isnan(excess)) excess = std::numeric_limits<double>::infinity();
    const double total = steps * (excess + samples.coupled_growth[i]);
    growth.logarithm = std::max(growth.logarithm, total);
    const double share =
        std::max(total / samples.allowance[i], steps * excess / std::log(most_growth_by_shift));
    growth.harm += std::max(share - 1, 0.0);
  }
  return growth;
}

double GrowthModel::possible_growth(double step_size, double duration, double rho) const {
  return couplings_ ? growth(sample(step_size), rho, duration / step_size).logarithm : 0;
}

StabilizerChoice GrowthModel::choose(double step_size, double duration) const {
  if (exemption_ != nullptr) return {.reason = exemption_};
  if (couplings_->measured_size() == 0) {
    return {.reason = "so far N does not depend on the solution"};
  }
  const Samples samples = sample(step_size);
  Growth least = growth(samples, 0, duration / step_size);
  const std::string threat = "unstabilized, fast modes could grow " + growth_text(least.logarithm);
  if (least.harm == 0) return {.reason = threat + ", which is harmless"};
  if (!spectrum_.well_conditioned()) {
    return {.reason = threat + ", but L's eigenvectors are too ill-conditioned to repartition",
            .sufficient = false};
  }

  Stabilizer best("none");
  for (int divisor = weakest_divisor; divisor >= strongest_divisor && least.harm > 0;
       divisor /= 2) {
    const Growth damped = growth(samples, std::numbers::pi / divisor, duration / step_size);
    if (damped.harm < 0.9 * least.harm) {
      least = damped;
      best = Stabilizer("spectral:pi/" + std::to_string(divisor));
    }
  }
  if (least.harm == 0) {
    return {best, threat + "; this is the least repartitioning that holds them down"};
  }
  return {best, threat + "; repartitioning may not be enough, and smaller steps would be safer",
          false};
}

}  // namespace detail

StabilizerChoice choose_stabilizer(const System& system, const Method& method,
                                   std::span<const Complex> initial, double start, double end,
                                   double step_size) {
  detail::require_usable(system);
  detail::require_state(initial, system.size());
  if (!(step_size > 0 && start < end && std::isfinite(step_size + (end - start)))) {
    throw InputError("the step size must be positive, the end after the start, and all finite");
  }
  detail::Spectrum spectrum(system.linear);
  const detail::GrowthModel model(system, spectrum, method, start, initial);
  return detail::with_damping_loss(model.choose(step_size, end - start), system, spectrum, method,
                                   initial, {start, end, step_size});
}

}  // namespace phistep
