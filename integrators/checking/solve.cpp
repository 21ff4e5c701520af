#include <phistep/integrators/checking/checked_run.hpp>
#include <phistep/integrators/solve.hpp>
#include <phistep/support/text.hpp>

#include <limits>

namespace phistep {
namespace {

template <class AnySystem>
Result solve_any(const AnySystem& system, std::span<const Complex> initial, const Options& options,
                 const Observer& observer) {
  detail::validate(options);
  const auto space = detail::without_grid([&] { return detail::to_split_system(system); }, initial);
  detail::CheckedRun run(*space, options, observer);
  while (run.advance(std::numeric_limits<std::size_t>::max())) {
  }
  Result result = run.result();
  if (!options.check || result.outcome != Outcome::completed) {
    const std::string fault = run.fault() ? space->explain(*run.fault()) : "";
    if (!fault.empty()) {
      result.warnings.push_back("at t = " + detail::brief(run.fault()->time) + ", " + fault);
    }
    return result;
  }
  const detail::Verdict verdict = detail::diagnose(run.take_evidence(), {});
  result.error_estimate = verdict.error;
  // What was measured replaces what the run could only suspect.
  result.warnings.clear();
  if (!verdict.is_sound()) result.warnings.push_back(detail::spoiled_text(verdict));
  return result;
}

}  // namespace

Result solve(const System& system, std::span<const Complex> initial, const Options& options,
             const Observer& observer) {
  return solve_any(system, initial, options, observer);
}

Result solve_blocks(const BlockSystem& system, std::span<const Complex> initial,
                    const Options& options, const Observer& observer) {
  return solve_any(system, initial, options, observer);
}

}  // namespace phistep
