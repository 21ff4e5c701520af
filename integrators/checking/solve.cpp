#include <phistep/integrators/checking/checked_run.hpp>
#include <phistep/integrators/checking/given_flow.hpp>
#include <phistep/integrators/internal/solve_system.hpp>
#include <phistep/integrators/solve.hpp>
#include <phistep/support/text.hpp>

#include <limits>

namespace phistep {
namespace {

/// A caller's N may cost a thousand times what is modelled, so a failure is examined briefly.
constexpr double evaluations_for_failure = 5e4;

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
  if (flow) detail::require_flow_of(system.nonlinear, flow, initial, options.start, options.end);
  while (run.advance(std::numeric_limits<std::size_t>::max())) {
  }
  detail::RunResult result = run.result();
  if (options.check) {
    detail::Evidence evidence = run.take_evidence();
    if (evidence.has_failed()) {
      evidence.trial_seconds = evaluations_for_failure * space->evaluation_seconds();
    }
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

Result solve_with_flow(const BlockSystem& system, const Flow& flow,
                       std::span<const Complex> initial, const Options& options,
                       const Observer& observer) {
  return solve_any(system, flow, initial, detail::resolved(options), observer);
}

Result detail::solve_system(const BlockSystem& system, const Flow& flow,
                            std::span<const Complex> initial, const RunOptions& options,
                            const Observer& observer) {
  return solve_any(system, flow, initial, options, observer);
}

}  // namespace phistep
