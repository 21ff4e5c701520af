#include <phistep/integrators/detail/functions/block_algebra.hpp>
#include <phistep/integrators/detail/stabilizing/dahlquist.hpp>
#include <phistep/integrators/detail/stabilizing/damping_loss.hpp>
#include <phistep/support/arithmetic.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>
#include <cmath>

namespace phistep::detail {
namespace {

/// Of more waves on a rank only the largest are followed, so that this costs little on large grids.
constexpr std::size_t most_free_waves = 4096;

/// The free waves that turn by over half a radian in a step. Slower ones are resolved.
std::vector<std::size_t> fast_free_waves(std::span<const Complex> eigenvalues,
                                         const Vector& amplitudes, const Vector& slopes,
                                         double step_size, const Ranks& ranks) {
  const double rounding = 1e-15 * euclidean_norm(amplitudes, ranks);
  std::vector<std::size_t> waves;
  for (std::size_t k = 0; k < eigenvalues.size(); ++k) {
    const double frequency = std::abs(eigenvalues[k].imag());
    const double size = squared_size(amplitudes[k]);
    if (frequency * step_size > 0.5 && frequency > std::abs(eigenvalues[k].real()) &&
        size > rounding * rounding && 4 * squared_size(slopes[k]) < frequency * frequency * size) {
      waves.push_back(k);
    }
  }
  if (waves.size() > most_free_waves) {
    std::nth_element(waves.begin(), waves.begin() + most_free_waves, waves.end(),
                     [&](std::size_t a, std::size_t b) {
                       return squared_size(amplitudes[a]) > squared_size(amplitudes[b]);
                     });
    waves.resize(most_free_waves);
  }
  return waves;
}

}  // namespace

Vector free_factors(const SplitSystem& system, std::span<const Complex> eigenvalues,
                    const std::vector<std::size_t>& modes, const Method& method,
                    const Stabilizer& stabilizer, double step_size) {
  if (modes.empty()) return {};
  SplitSystem free{BlockOperator(1, modes.size()),
                   [](double, std::span<const Complex>, std::span<Complex> out) {
                     std::fill(out.begin(), out.end(), 0);
                   },
                   {},
                   system.leading_coefficient};
  for (std::size_t i = 0; i < modes.size(); ++i) {
    free.linear(i, 0, 0) = eigenvalues[modes[i]];
    if (modes[i] < system.wavenumbers_squared.size()) {
      free.wavenumbers_squared.push_back(system.wavenumbers_squared[modes[i]]);
    }
  }
  return dominant_factors(
      {method, stabilized(std::move(free), stabilizer, method, step_size), step_size}, method);
}

Vector damping_loss(const SplitSystem& system, Spectrum& spectrum, const Method& method,
                    const Stabilizer& stabilizer, std::span<const Complex> initial,
                    const EqualSteps& steps) {
  Vector loss(initial.size());
  // Only spectral repartitioning is sure to share the eigenvectors of a dense L.
  if ((method.exponential && stabilizer.amount() == 0) ||
      (stabilizer.kind() != Stabilizer::Kind::spectral && is_dense(system.linear))) {
    return loss;
  }
  system.nonlinear(steps.start, initial, loss);
  std::span<const Complex> eigenvalues = spectrum.values();
  const Vector amplitudes = spectrum.resolve(initial);
  const auto waves =
      fast_free_waves(eigenvalues, amplitudes, spectrum.resolve(loss), steps.size, system.ranks());
  std::fill(loss.begin(), loss.end(), 0);
  if (waves.empty()) return loss;

  const Vector factors = free_factors(system, eigenvalues, waves, method, stabilizer, steps.size);
  for (std::size_t i = 0; i < waves.size(); ++i) {
    const double rate = steps.size * eigenvalues[waves[i]].real();
    // A wave that grows is lost in proportion to its size.
    const double computed_rate = std::log(std::abs(factors[i])) - std::max(rate, 0.0);
    const double count = (steps.end - steps.start) / steps.size;
    double share = 0;
    for (int halvings = 0; halvings <= std::ilogb(count); ++halvings) {
      const double n = std::ldexp(count, -halvings);
      share = std::fmax(share, std::exp(n * std::min(rate, 0.0)) - std::exp(n * computed_rate));
    }
    loss[waves[i]] = share * amplitudes[waves[i]];
  }
  return spectrum.superpose(std::move(loss));
}

StabilizerChoice with_damping_loss(StabilizerChoice choice, const SplitSystem& system,
                                   Spectrum& spectrum, const Method& method,
                                   std::span<const Complex> initial, const EqualSteps& steps) {
  if (choice.stabilizer.amount() == 0) return choice;
  const double share =
      euclidean_norm(damping_loss(system, spectrum, method, choice.stabilizer, initial, steps),
                     system.ranks()) /
      euclidean_norm(initial, system.ranks());
  if (share > 1e-3) {
    choice.sufficient = false;
    choice.reason += ", but it also damps away " + brief(100 * share, 3) +
                     " % of the solution, in waves that the steps do not resolve";
  }
  return choice;
}

}  // namespace phistep::detail
