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
FieldSizes forcing_integrals(const RunParts& parts) {
  constexpr int samples = 256;
  const Fields& fields = parts.system.fields;
  FieldSizes integrals(fields.count());
  Vector forcing(parts.initial.size());
  for (int i = 0; i <= samples; ++i) {
    parts.system.nonlinear(parts.interval.time_at(static_cast<double>(i) / samples), parts.initial,
                           forcing);
    if (!is_bounded(forcing, parts.ranks())) continue;
    const std::vector<double> norms = fields.norms(forcing, parts.ranks());
    for (std::size_t field = 0; field < norms.size(); ++field) {
      integrals[field].largest += norms[field] * parts.interval.duration() / samples;
      integrals[field].variation = integrals[field].largest;
    }
  }
  if (fields.term_sizes) fields.term_sizes(integrals);
  return integrals;
}

FieldSizes typical_sizes(const RunParts& parts) {
  const FieldSizes initial = parts.system.fields.sizes(parts.initial, parts.ranks());
  const bool is_zero = std::ranges::max(initial, {}, &FieldSize::largest).largest == 0;
  return is_zero ? forcing_integrals(parts) : initial;
}

}  // namespace

StepDoubling::StepDoubling(const RunParts& parts, double tolerance)
    : ranks_(parts.ranks()),
      tolerance_(tolerance),
      fields_(parts.system.fields),
      typical_sizes_(typical_sizes(parts)),
      result_(parts.initial.size()) {}

LocalError StepDoubling::attempt(SchemeStepper& whole, SchemeStepper& halves, double time,
                                 std::span<const Complex> state) {
  const std::span<const Complex> coarse = march(whole, time, state, 1);
  const std::span<const Complex> fine = march(halves, time, state, 2);
  if (!is_bounded(fine, ranks_) || !is_bounded(coarse, ranks_)) return {};
  for (std::size_t i = 0; i < fine.size(); ++i) result_[i] = fine[i] - coarse[i];
  FieldSizes sizes = fields_.sizes(fine, ranks_);
  LocalError worst{0, 0, 0, true};
  for (std::size_t field = 0; field < sizes.size(); ++field) {
    const double difference = euclidean_norm(fields_.part(result_, field), ranks_) / tolerance_;
    const double before = euclidean_norm(fields_.part(state, field), ranks_);
    sizes[field].largest = std::max({before, sizes[field].largest, vanishing_size});
    const double size = sizes[field].judged();
    worst.relative = std::max(worst.relative, difference / size);
    worst.lenient = std::max(
        worst.lenient, difference / std::max(size, lenient_share * typical_sizes_[field].judged()));
    worst.from_rest = worst.from_rest && (before == 0 || difference <= size);
  }
  worst.unscaled = worst.lenient * tolerance_;
  std::ranges::copy(fine, result_.begin());
  return worst;
}

}  // namespace phistep::detail
