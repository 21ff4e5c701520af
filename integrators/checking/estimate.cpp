#include <phistep/integrators/checking/estimate.hpp>

#include <algorithm>
#include <cmath>

namespace phistep::detail {

void take_errors(Verdict& verdict, std::span<const Gap> gaps, const Evidence& evidence) {
  const Errors errors(gaps, evidence.allowed);
  // Where a second run has failed, the error is simply large.
  const auto finite = [](double error) { return std::isfinite(error) ? error : 1; };
  verdict.error = finite(errors.worst().error);
  verdict.variation_error = finite(errors.worst().variation_error);
  verdict.field =
      std::isfinite(errors.excess()) ? evidence.space.field_name(errors.worst().field) : "";
  verdict.final_error.reset();
  if (!gaps.empty() && gaps.back().time == evidence.options.end) {
    verdict.final_error = finite(errors.last_by_own_size());
  }
  verdict.fields_at_rest = errors.fields_at_rest();
  verdict.spoiled_from = errors.spoiled_from().value_or(evidence.result.time);
  verdict.lost_from = errors.lost_from();
  verdict.cause = errors.excess() > 1 || evidence.has_failed() ? Cause::unexamined : Cause::none;
}

void include(Verdict& verdict, const Bound& bound, double factor, const Evidence& evidence) {
  if (bound.error / factor > verdict.error) verdict.field = evidence.space.field_name(bound.field);
  verdict.error = std::max(verdict.error, bound.error / factor);
  verdict.variation_error = std::max(verdict.variation_error, bound.variation_error / factor);
  if (bound.excess(evidence.allowed) > 1 && verdict.is_sound()) {
    verdict.cause = Cause::unexamined;
    verdict.spoiled_from = evidence.options.start;
    verdict.final_error.reset();
  }
}

Verdict estimate(const Evidence& evidence) {
  const BlindSpots& blind = evidence.blind_spots;
  Verdict verdict{.evaluations = evidence.record.evaluations, .seconds = evidence.record.seconds};
  take_errors(verdict, evidence.record.gaps, evidence);
  include(verdict, blind.truncation.direct, 1, evidence);
  include(verdict, blind.truncation.evolution, probe_excess, evidence);
  include(verdict, blind.damping, probe_excess, evidence);
  if (blind.forcing_missed || evidence.is_abandoned) verdict.cause = Cause::unexamined;
  verdict.grid_excess = blind.truncation.excess(evidence.allowed);
  if (!evidence.record.exact_gaps.empty() && !evidence.has_failed()) {
    verdict.true_error = Errors(evidence.record.exact_gaps, evidence.allowed).worst().error;
  }
  return verdict;
}

}  // namespace phistep::detail
