#include <phistep/integrators/detail/driving/step_doubling.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>

namespace phistep::detail {
namespace {

/// Sizes below this would overflow a quotient.
constexpr double vanishing_size = 1e-290;

/// What rounding leaves in one field of the size of all.
constexpr double rounding_share = 1e-15;
/// A field that rises from rest like t^q has the same relative error in its first step however
/// short that is. So it counts as at least this fraction of all.
constexpr double driven_share = 1e-10;

double typical_size(const RunParts& parts) {
  if (const double size = euclidean_norm(parts.initial, parts.ranks()); size > 0) return size;
  constexpr int samples = 256;
  double integral = 0;
  Vector forcing(parts.initial.size());
  for (int i = 0; i <= samples; ++i) {
    parts.system.nonlinear(parts.interval.time_at(static_cast<double>(i) / samples), parts.initial,
                           forcing);
    if (is_bounded(forcing, parts.ranks())) {
      integral += euclidean_norm(forcing, parts.ranks()) * parts.interval.duration() / samples;
    }
  }
  return integral;
}

}  // namespace

StepDoubling::StepDoubling(const RunParts& parts, double tolerance)
    : ranks_(parts.ranks()), tolerance_(tolerance), result_(parts.initial.size()) {
  std::vector<std::size_t> ends = parts.tuning.field_ends;
  if (ends.empty()) ends = {parts.initial.size()};
  const double typical = typical_size(parts);
  std::size_t first = 0;
  for (const std::size_t end : ends) {
    const double own = euclidean_norm(std::span(parts.initial).subspan(first, end - first), ranks_);
    const bool at_rest = own <= rounding_share * typical;
    fields_.push_back(
        {first, end - first, 1e-3 * (at_rest ? typical : own), at_rest && ends.size() > 1});
    first = end;
  }
}

LocalError StepDoubling::attempt(SchemeStepper& whole, SchemeStepper& halves, double time,
                                 std::span<const Complex> state) {
  const std::span<const Complex> coarse = march(whole, time, state, 1);
  const std::span<const Complex> fine = march(halves, time, state, 2);
  if (!is_bounded(fine, ranks_) || !is_bounded(coarse, ranks_)) return {};
  for (std::size_t i = 0; i < fine.size(); ++i) result_[i] = fine[i] - coarse[i];
  const double whole_size = fields_.size() > 1 ? euclidean_norm(fine, ranks_) : 0;
  LocalError worst{0, 0, 0, true};
  for (const FieldRange& field : fields_) {
    const auto norm_of = [&](std::span<const Complex> y) {
      return euclidean_norm(y.subspan(field.first, field.count), ranks_);
    };
    // A driven field may stay 0 but for the rounding errors of the others.
    const double noise = field.is_driven ? rounding_share * whole_size : 0;
    const double difference = std::max(norm_of(result_) - noise, 0.0) / tolerance_;
    const double before = norm_of(state);
    const double size = std::max(
        {before, norm_of(fine), vanishing_size, field.is_driven ? driven_share * whole_size : 0});
    worst.relative = std::max(worst.relative, difference / size);
    worst.lenient = std::max(worst.lenient, difference / std::max(size, field.least_size));
    worst.from_rest = worst.from_rest && before == 0;
  }
  worst.unscaled = worst.lenient * tolerance_;
  std::ranges::copy(fine, result_.begin());
  return worst;
}

}  // namespace phistep::detail
