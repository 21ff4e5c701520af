#include <phistep/support/vectors.hpp>
#include <phistep/integrators/detail/stepping/substeps.hpp>
#include <phistep/integrators/internal/solve_system.hpp>
#include <phistep/integrators/checking/checked_run.hpp>
#include <phistep/integrators/solve.hpp>
#include <phistep/support/text.hpp>

#include <limits>

namespace phistep {
namespace {

/// A wrong flow would be the same in all runs of the check. So it is compared with a substep of order
/// 8, short enough for that to be exact but for rounding.
void require_flow_of(const Nonlinear& nonlinear, const Flow& flow, std::span<const Complex> y,
                     const detail::RunOptions& options) {
  constexpr int order = 8;
  constexpr double allowed_share = 1e-6;
  const double size = detail::euclidean_norm(y);
  Vector given(y.size());
  Vector expected(y.size());
  detail::Substeps substeps(order, y.size());
  // A right flow agrees once the duration is short enough. A wrong one then hardly changes y.
  double least_miss = HUGE_VAL;
  for (double duration = options.end - options.start; duration > 0; duration /= 4) {
    substeps.flow(nonlinear, options.start, duration, y, expected);
    const double change = detail::largest_difference(y, expected, {});
    if (!detail::is_bounded(expected) || change > size) continue;
    flow(options.start, duration, y, given);
    const double miss = detail::is_bounded(given) ? detail::largest_difference(given, expected, {}) : HUGE_VAL;
    if (miss <= allowed_share * change || (miss < 1e-14 * size && least_miss == HUGE_VAL)) return;
    least_miss = std::min(least_miss, miss / change);
    if (change < allowed_share * size) break;
  }
  if (least_miss == HUGE_VAL && size == 0) return;
  throw InputError("the flow does not solve v' = N(t, v): from the initial value, its change of v is off by " +
                   detail::brief(100 * least_miss, 2) + " %");
}

template <class AnySystem>
Result solve_any(const AnySystem& system, const Flow& flow, std::span<const Complex> initial,
                 const detail::RunOptions& options, const Observer& observer) {
  detail::validate(options);
  const auto space = detail::without_grid(
      [&] {
        detail::SplitSystem split = detail::to_split_system(system);
        if (flow) split.make_flow = [&flow](int /*order*/) { return flow; };
        return split;
      },
      initial);
  detail::CheckedRun run(*space, options, observer);
  if (flow) require_flow_of(system.nonlinear, flow, initial, options);
  while (run.advance(std::numeric_limits<std::size_t>::max())) {
  }
  detail::RunResult result = run.result();
  if (options.check) {
    detail::Evidence evidence = run.take_evidence();
    // A caller's N may cost a thousand times what is modelled, so a failure is examined briefly.
    if (evidence.has_failed()) evidence.trial_seconds = 5e4 * space->evaluation_seconds();
    const detail::Verdict verdict = detail::judge(evidence);
    // What was measured replaces what the run could only suspect.
    result.warnings.clear();
    if (result.outcome == Outcome::completed) {
      result.error_estimate = verdict.error;
      if (!verdict.is_sound()) result.warnings.push_back(detail::spoiled_text(verdict));
    } else if (verdict.cause != detail::Cause::singularity || verdict.fault.empty()) {
      result.warnings.push_back(detail::causes_text(verdict));
    }
  }
  if (const std::string fault = result.fault ? space->explain(*result.fault) : ""; !fault.empty()) {
    result.warnings.insert(result.warnings.begin(),
                           "at t = " + detail::brief(result.fault->time) + ", " + fault);
  }
  result.warnings.insert(result.warnings.begin(), result.cautions.begin(), result.cautions.end());
  return std::move(static_cast<Result&>(result));
}

}  // namespace

Result solve(const System& system, std::span<const Complex> initial, const Options& options,
             const Observer& observer) {
  return solve_any(system, {}, initial, detail::resolved(options), observer);
}

Result solve_blocks(const BlockSystem& system, std::span<const Complex> initial,
                    const Options& options, const Observer& observer) {
  return solve_any(system, {}, initial, detail::resolved(options), observer);
}

Result solve_with_flow(const System& system, const Flow& flow, std::span<const Complex> initial,
                       const Options& options, const Observer& observer) {
  return solve_any(system, flow, initial, detail::resolved(options), observer);
}

Result solve_with_flow(const BlockSystem& system, const Flow& flow, std::span<const Complex> initial,
                       const Options& options, const Observer& observer) {
  return solve_any(system, flow, initial, detail::resolved(options), observer);
}

Result detail::solve_system(const BlockSystem& system, const Flow& flow,
                            std::span<const Complex> initial, const RunOptions& options,
                            const Observer& observer) {
  return solve_any(system, flow, initial, options, observer);
}

}  // namespace phistep
