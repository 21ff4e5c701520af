#include <phistep/integrators/checking/estimate.hpp>

#include <algorithm>
#include <cmath>

namespace phistep::detail {

void judge(Verdict& verdict, std::span<const Gap> gaps, const Evidence& evidence) {
  const Errors errors(gaps, evidence.allowed);
  // Where a second run has failed, the error is simply large.
  const auto finite = [](double error) { return std::isfinite(error) ? error : 1; };
  verdict.error = finite(errors.worst());
  verdict.variation_error = finite(errors.worst_in_variation());
  verdict.final_error.reset();
  if (!gaps.empty() && gaps.back().time == evidence.options.end) {
    verdict.final_error = finite(errors.last());
  }
  verdict.spoiled_from = errors.spoiled_from().value_or(evidence.result.time);
  verdict.lost_from = errors.first_over(std::max(parted / evidence.allowed, 1.0));
  verdict.cause = errors.excess() > 1 || evidence.has_failed() ? Cause::unexamined : Cause::none;
}

void include(Verdict& verdict, const Bound& bound, double slack, const Evidence& evidence) {
  verdict.error = std::max(verdict.error, bound.error / slack);
  verdict.variation_error = std::max(verdict.variation_error, bound.variation_error / slack);
  if (bound.excess(evidence.allowed) > 1 && verdict.is_sound()) {
    verdict.cause = Cause::unexamined;
    verdict.spoiled_from = evidence.options.start;
    verdict.final_error.reset();
  }
}

void include_common_errors(Verdict& verdict, const Evidence& evidence) {
  const BlindSpots& blind = evidence.blind_spots;
  // With adaptive steps the loss is that of the mean step, and good only for raising an alarm.
  if (evidence.options.tolerance == 0 || blind.damping.excess(evidence.allowed) > 1) {
    include(verdict, blind.damping, roughness, evidence);
  }
  if (blind.forcing_missed && verdict.is_sound()) verdict.cause = Cause::unexamined;
}

Verdict estimate(const Evidence& evidence) {
  const BlindSpots& blind = evidence.blind_spots;
  Verdict verdict{.evaluations = evidence.record.evaluations, .seconds = evidence.record.seconds};
  judge(verdict, evidence.record.gaps, evidence);
  include(verdict, blind.initial, 1, evidence);
  include(verdict, blind.truncation, roughness, evidence);
  include_common_errors(verdict, evidence);
  verdict.grid_excess =
      std::max(blind.initial.excess(evidence.allowed), blind.truncation.excess(evidence.allowed));
  if (!evidence.record.exact_gaps.empty() && !evidence.has_failed()) {
    verdict.true_error = Errors(evidence.record.exact_gaps, evidence.allowed).worst();
  }
  return verdict;
}

}  // namespace phistep::detail
