#include <phistep/integrators/detail/driving/step_doubling.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>

namespace phistep::detail {
namespace {

/// Sizes below this would overflow a quotient.
constexpr double vanishing_size = 1e-290;

double typical_size(const RunParts& parts) {
  if (const double size = euclidean_norm(parts.initial); size > 0) return size;
  constexpr int samples = 256;
  double integral = 0;
  Vector forcing(parts.initial.size());
  for (int i = 0; i <= samples; ++i) {
    parts.system.nonlinear(parts.interval.time_at(static_cast<double>(i) / samples), parts.initial,
                           forcing);
    if (is_bounded(forcing)) {
      integral += euclidean_norm(forcing) * parts.interval.duration() / samples;
    }
  }
  return integral;
}

}  // namespace

StepDoubling::StepDoubling(const RunParts& parts, double tolerance)
    : tolerance_(tolerance),
      least_size_(1e-3 * typical_size(parts)),
      result_(parts.initial.size()) {}

LocalError StepDoubling::attempt(SchemeStepper& whole, SchemeStepper& halves, double time,
                                 std::span<const Complex> state) {
  const std::span<const Complex> coarse = march(whole, time, state, 1);
  const std::span<const Complex> fine = march(halves, time, state, 2);
  if (!is_bounded(fine) || !is_bounded(coarse)) return {};
  for (std::size_t i = 0; i < fine.size(); ++i) result_[i] = fine[i] - coarse[i];
  const double difference = euclidean_norm(result_) / tolerance_;
  std::ranges::copy(fine, result_.begin());
  const double before = euclidean_norm(state);
  const double size = std::max({before, euclidean_norm(fine), vanishing_size});
  const double lenient = difference / std::max(size, least_size_);
  return {difference / size, lenient, lenient * tolerance_, before == 0};
}

}  // namespace phistep::detail
