#include <phistep/integrators/detail/driving/step_doubling.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>

namespace phistep::detail {
namespace {

/// Sizes below this would overflow a quotient.
constexpr double vanishing_size = 1e-290;
/// See LocalError::lenient.
constexpr double lenient_share = 1e-3;

/// For each field, the integral of |N(t, 0)| over the run.
std::vector<double> forcing_integrals(const RunParts& parts) {
  constexpr int samples = 256;
  const Fields& fields = parts.system.fields;
  std::vector<double> integrals(fields.count());
  Vector forcing(parts.initial.size());
  for (int i = 0; i <= samples; ++i) {
    parts.system.nonlinear(parts.interval.time_at(static_cast<double>(i) / samples), parts.initial,
                           forcing);
    if (!is_bounded(forcing, parts.ranks())) continue;
    const std::vector<double> norms = fields.norms(forcing, parts.ranks());
    for (std::size_t field = 0; field < norms.size(); ++field) {
      integrals[field] += norms[field] * parts.interval.duration() / samples;
    }
  }
  return integrals;
}

}  // namespace

StepDoubling::StepDoubling(const RunParts& parts, double tolerance)
    : ranks_(parts.ranks()),
      tolerance_(tolerance),
      fields_(parts.system.fields),
      typical_sizes_(fields_.norms(parts.initial, ranks_)),
      result_(parts.initial.size()) {
  if (std::ranges::max(typical_sizes_) == 0) typical_sizes_ = forcing_integrals(parts);
  std::ranges::transform(typical_sizes_, fields_.terms(typical_sizes_), typical_sizes_.begin(),
                         judged_size);
}

LocalError StepDoubling::attempt(SchemeStepper& whole, SchemeStepper& halves, double time,
                                 std::span<const Complex> state) {
  const std::span<const Complex> coarse = march(whole, time, state, 1);
  const std::span<const Complex> fine = march(halves, time, state, 2);
  if (!is_bounded(fine, ranks_) || !is_bounded(coarse, ranks_)) return {};
  for (std::size_t i = 0; i < fine.size(); ++i) result_[i] = fine[i] - coarse[i];
  const std::vector<double> after = fields_.norms(fine, ranks_);
  const std::vector<double> terms = fields_.terms(after);
  LocalError worst{0, 0, 0, true};
  for (std::size_t field = 0; field < after.size(); ++field) {
    const double difference = euclidean_norm(fields_.part(result_, field), ranks_) / tolerance_;
    const double before = euclidean_norm(fields_.part(state, field), ranks_);
    const double size = judged_size(std::max({before, after[field], vanishing_size}), terms[field]);
    worst.relative = std::max(worst.relative, difference / size);
    worst.lenient =
        std::max(worst.lenient, difference / std::max(size, lenient_share * typical_sizes_[field]));
    worst.from_rest = worst.from_rest && (before == 0 || difference <= size);
  }
  worst.unscaled = worst.lenient * tolerance_;
  std::ranges::copy(fine, result_.begin());
  return worst;
}

}  // namespace phistep::detail
