#include <phistep/studies/simulation/prediction.hpp>

#include <algorithm>
#include <cmath>

namespace phistep::studies {
namespace {

/// An error that has grown by this factor in the last quarter of the time, faster than t^12, comes
/// from an instability.
constexpr double unstable_growth = 30;
/// A prediction that reaches further than this factor on the steps is tried out before it is used.
constexpr double longest_reach = 16;

}  // namespace

double abandoning_error(double allowed, const Method& method) {
  return std::max(allowed, std::min(allowed * std::pow(4, method.order), detail::lost_error / 3));
}

std::size_t meeting_steps(detail::RunOptions options) {
  while (options.steps % detail::common_period(options) != 0) ++options.steps;
  return options.steps;
}

double Prediction::step_factor(int order, double aim) const {
  // The earlier an instability shows, the further the steps tend to be from its limit.
  if (is_unstable) return std::clamp(1 / std::sqrt(reached), 1.5, 4.0);
  // The order is taken lower when steps are added, as stiff problems seldom meet a high order in
  // full. It is taken higher when steps are removed, as errors rise faster near the limit of
  // stability. Either way the guess errs towards more steps.
  const int expected = excess < aim ? order + 2 : order > 5 ? order - 1 : order;
  return std::clamp(std::pow(excess / aim, 1.0 / expected), 1 / longest_reach, longest_reach);
}

Prediction predict(const detail::Evidence& evidence, const detail::Verdict& verdict) {
  const detail::RunOptions& options = evidence.options;
  const std::vector<detail::Gap>& gaps = evidence.record.gaps;
  const double end = gaps.empty() ? options.start : gaps.back().time;
  const double reached = std::max((end - options.start) / (options.end - options.start), 1e-9);
  const detail::Errors errors(gaps, evidence.allowed);
  const double earlier = errors.worst(std::lerp(options.start, end, 0.75)).error;
  // The first two gaps are those of the start and of the first step.
  const bool leaps =
      evidence.is_abandoned && gaps.size() > 3 && errors.last() > unstable_growth * earlier;
  return {reached,
          std::max(verdict.excess(evidence.allowed),
                   std::min(errors.last(), 1.0) / reached / evidence.allowed),
          evidence.has_failed() || leaps || verdict.excess(detail::lost_error) > 1};
}

}  // namespace phistep::studies
