#include <phistep/integrators/detail/pack.hpp>
#include <phistep/integrators/detail/stabilizing/dahlquist.hpp>
#include <phistep/integrators/detail/stabilizing/growth_model.hpp>
#include <phistep/integrators/detail/stabilizing/jacobian_size.hpp>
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

/// The logarithm of the growth over a run that is allowed.
const double harmless_growth = std::log(1e3);

/// `auto` tries the angles pi / divisor for the powers of two in this range.
constexpr int weakest_divisor = 65536;
constexpr int strongest_divisor = 16;

/// Growth varies with k1 at the period 2 pi and fades as k1 rises, so the bins start narrow and
/// widen.
int frequency_bin(double k1) {
  return static_cast<int>(k1 < 24 ? 2 * k1 : 48 + 8 * std::log2(k1 / 24));
}

std::string growth_text(double logarithm) {
  return logarithm > 700 ? "past overflow" : "by " + brief(std::exp(logarithm), 2);
}

}  // namespace

GrowthModel::GrowthModel(const System& system, Spectrum& spectrum, Method method,
                         std::span<const Complex> initial, double start, double end)
    : spectrum_(spectrum), method_(std::move(method)), duration_(end - start) {
  if (!method_.exponential) {
    exemption_ = "repartitioning only helps exponential methods";
    return;
  }
  const Vector& values = spectrum.values();
  if (std::none_of(values.begin(), values.end(),
                   [](Complex value) { return std::abs(value.imag()) > std::abs(value.real()); })) {
    exemption_ = "L has no mode that oscillates faster than it decays or grows";
    return;
  }
  coupling_ = jacobian_sizes(system.nonlinear, spectrum, start, initial);
  if (*std::max_element(coupling_.begin(), coupling_.end()) == 0) {
    exemption_ = "N does not depend on the solution";
  }
}

GrowthModel::Samples GrowthModel::sample(double step_size) const {
  const Vector& values = spectrum_.values();
  std::map<int, std::size_t> weakest;  // the least damped, most strongly coupled mode of each bin
  for (std::size_t mode = 0; mode < values.size(); ++mode) {
    std::size_t& held =
        weakest.try_emplace(frequency_bin(step_size * std::abs(values[mode].imag())), mode)
            .first->second;
    if (std::pair(values[mode].real(), coupling_[mode]) >
        std::pair(values[held].real(), coupling_[held])) {
      held = mode;
    }
  }
  Samples samples;
  for (const auto& [bin, mode] : weakest) {
    for (const double direction : {-1.0, 1.0}) {
      samples.linear.push_back(step_size * values[mode]);
      samples.explicit_part.emplace_back(0, direction * step_size * coupling_[mode]);
    }
  }
  return samples;
}

std::vector<double> GrowthModel::excess_growth(const Samples& samples, double rho) const {
  Stepper stepper = dahlquist_stepper(method_, samples.linear, samples.explicit_part, rho);
  stepper.start(0, Vector(samples.linear.size(), 1.0));
  // The power method: far cheaper than eigenvalues, and the parasitic roots are small.
  const int settling_steps = method_.one_step ? 0 : 16;
  const int measured_steps = method_.one_step ? 1 : 4;
  for (int step = 0; step < settling_steps; ++step) stepper.step();
  const Vector before(stepper.state().begin(), stepper.state().end());
  for (int step = 0; step < measured_steps; ++step) stepper.step();

  std::vector<double> growth(before.size());
  for (std::size_t i = 0; i < growth.size(); ++i) {
    const double after = squared_size(stepper.state()[i]);
    const double rate = std::log(after / squared_size(before[i])) / (2 * measured_steps);
    const double exact = std::max(samples.linear[i].real(), 0.0);
    if (after == 0) continue;
    growth[i] = std::isnan(rate) ? std::numeric_limits<double>::max() : rate - exact;
  }
  return growth;
}

StabilizerChoice GrowthModel::choose(double step_size) const {
  if (exemption_ != nullptr) return {.reason = exemption_};
  const Samples samples = sample(step_size);
  const auto growth_over_run = [&](double rho) {
    const std::vector<double> growth = excess_growth(samples, rho);
    return std::max(*std::max_element(growth.begin(), growth.end()), 0.0) * duration_ / step_size;
  };

  const double unstabilized = growth_over_run(0);
  const std::string threat = "unstabilized, round-off could grow " + growth_text(unstabilized);
  if (unstabilized <= harmless_growth) return {.reason = threat + ", which is harmless"};
  if (!spectrum_.well_conditioned()) {
    return {.reason = threat + ", but L's eigenvectors are too ill-conditioned to repartition",
            .sufficient = false};
  }

  int best_divisor = 0;
  double least = unstabilized;
  for (int divisor = weakest_divisor; divisor >= strongest_divisor && least > harmless_growth;
       divisor /= 2) {
    const double growth = growth_over_run(std::numbers::pi / divisor);
    if (growth < least) {
      least = growth;
      best_divisor = divisor;
    }
  }
  const Stabilizer stabilizer(best_divisor == 0 ? "none"
                                                : "spectral:pi/" + std::to_string(best_divisor));
  if (least <= harmless_growth) {
    return {stabilizer, threat + "; this is the least repartitioning that makes it harmless"};
  }
  return {stabilizer, threat + ", and no repartitioning makes that harmless at this step size",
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
  return detail::GrowthModel(system, spectrum, method, initial, start, end).choose(step_size);
}

}  // namespace phistep
