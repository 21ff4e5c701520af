#include <phistep/cli/commands/solve_report.hpp>
#include <phistep/cli/messages.hpp>
#include <phistep/equations/flows/flow.hpp>
#include <phistep/integrators/methods/scheme.hpp>
#include <phistep/studies/progress.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace phistep::cli {
namespace {

using detail::brief;
using detail::error_text;

void say_stabilizer(const Result& result) {
  const std::string reason =
      result.stabilize_reason.empty() ? "" : " (auto: " + result.stabilize_reason + ")";
  say("stabilizer: " + result.stabilize + reason);
}

void say_flow(const detail::Model& problem, const Method& method) {
  if (!is_splitting(*method.scheme)) return;
  using detail::equations::FlowKind;
  const FlowKind kind = flow_kind(problem.dynamics.components());
  const char* const reason =
      kind == FlowKind::exact ? "N only turns the phases"
      : kind == FlowKind::pointwise
          ? "a Runge-Kutta step at each grid point"
          : "a Runge-Kutta step with transforms in each stage, as N is not pointwise";
  say(fmt::format("flow of N: {} ({})", name_of(kind), reason));
}

void say_ranks(const detail::spectral::Grid& grid, unsigned threads) {
  const detail::Ranks& ranks = grid.ranks();
  if (ranks.is_alone()) return;
  const std::size_t slabs = grid.last_modes().count();
  const std::size_t block = block_size(slabs, ranks);
  say(fmt::format("{} ranks of {} share the grid", ranks.size(), counted(threads, "thread")));
  const std::size_t needed = (slabs + block - 1) / block;
  if (needed == static_cast<std::size_t>(ranks.size())) return;
  warn(fmt::format(
      "only {} of the {} ranks hold modes: the grid keeps {} along {}, and they are dealt out {} "
      "at a time",
      needed, ranks.size(), slabs, detail::spectral::axis_names.at(grid.axes().size() - 1), block));
}

std::string rejection_text(const detail::Model& problem, const Result& rejected,
                           const detail::Verdict& verdict, double end) {
  const std::string cause =
      verdict.cause <= detail::Cause::unexamined ? "" : " (" + cause_text(verdict.cause) + ')';
  if (rejected.outcome != Outcome::completed) {
    return "blew up at t = " + brief(problem.shown(rejected.time), 3) + cause;
  }
  if (!verdict.final_error && rejected.time < end) {
    return "was abandoned, as its check failed from t = " +
           brief(problem.shown(verdict.spoiled_from), 3) + cause;
  }
  const bool in_variation = verdict.is_about_variation();
  return fmt::format("left an error of about {}{}{}",
                     error_text(in_variation ? verdict.variation_error : verdict.error),
                     in_variation ? " of the variation about the mean" : "", cause);
}

}  // namespace

SolveReporter::SolveReporter(const studies::Simulation& simulation, const studies::Goal& goal)
    : simulation_(simulation), goal_(goal) {
  describe_problem(simulation.problem());
  // On a grid that may yet be refined, doubts about the initial value would be premature.
  if (!goal.points_open) std::ranges::for_each(simulation.doubts(), warn);
  const detail::RunOptions& options = simulation.options();
  if (!goal.points_open) say_ranks(simulation.problem().grid(), options.threads);
  const Result start = simulation.result();
  if (goal.accuracy > 0) {
    announce_attempt(
        fmt::format("for an accuracy of {}, trying", error_text(goal.accuracy)),
        simulation.resumed() ? 0 : 2 * simulation.modelled_seconds() / simulation.ranks().size());
  } else if (options.tolerance > 0) {
    say(fmt::format("method: {}, adaptive steps for a tolerance of {}", options.method.name,
                    brief(options.tolerance)));
  } else {
    say(fmt::format("method: {}, steps of {}", options.method.name, brief(start.step_size, 6)));
    first_stabilizer_ = start.stabilize;
  }
  say_flow(simulation.problem(), options.method);
  if (!first_stabilizer_.empty()) say_stabilizer(start);
  if (simulation.resumed()) {
    say(fmt::format("resuming from the checkpoint at t = {}, after {}",
                    brief(simulation.problem().shown(start.time), 6),
                    counted(start.steps, "step")));
  }
}

void SolveReporter::announce_attempt(const std::string& lead, double seconds) {
  const detail::RunOptions& options = simulation_.options();
  std::string line = fmt::format(
      "{} with {}", options.method.name,
      options.tolerance > 0 ? "adaptive steps for a tolerance of " + error_text(options.tolerance)
                            : counted(detail::fixed_step_count(options), "step"));
  if (goal_.points_open) {
    line += " on " + studies::points_text(simulation_.problem().grid()) + " points";
  }
  const bool is_repeated = std::exchange(last_attempt_, line) == line;
  line = lead + ' ' + (is_repeated ? "the same attempt, to its end" : line);
  if (seconds > 2) line += ", which should take about " + studies::duration_text(seconds);
  say(line);
  first_stabilizer_.clear();
}

studies::SimulationListener SolveReporter::listener(std::function<bool()> interrupted) {
  const auto goes_on = [this](const Result& rejected, const detail::Verdict& verdict,
                              double seconds) {
    const bool by_default = goal_.accuracy == 0 && !first_stabilizer_.empty();
    announce_attempt(fmt::format("{} {}; going on to", by_default ? "the default steps" : "that",
                                 rejection_text(simulation_.problem(), rejected, verdict,
                                                simulation_.options().end)),
                     seconds);
  };
  return {std::move(interrupted), goes_on, [] { say("checking the result by further runs"); }};
}

void SolveReporter::summarize(const studies::SimulationReport& report) const {
  const Result& result = report.run;
  if (goal_.points_open) std::ranges::for_each(report.doubts, warn);
  if (goal_.points_open) say_ranks(report.problem.grid(), report.options.threads);
  if (first_stabilizer_.empty()) {
    say_stabilizer(result);
  } else if (result.stabilize != first_stabilizer_) {
    say("stabilizer: changed to " + result.stabilize + " as N grew stronger");
  }
  if (result.outcome != Outcome::completed) return;
  const std::string rejected =
      result.rejected_steps > 0 ? fmt::format(" ({} more rejected)", result.rejected_steps) : "";
  say(fmt::format(
      "reached t = {:.10g} in {}{}, {} of N and {} s", report.problem.shown(result.time),
      counted(result.steps, "step"), rejected, counted(result.evaluations, "evaluation"),
      brief(result.choice_seconds + result.precompute_seconds + result.stepping_seconds, 3)));
  for (const detail::Drift& drift : report.drifts) {
    say(fmt::format("drift of {}: {:.1e} (from {:.10g} to {:.10g})", drift.name, drift.relative,
                    drift.initial, drift.final));
  }
}

void say_error(const studies::SimulationReport& report) {
  const Result& result = report.run;
  if (report.true_error) {
    say("true error " + error_text(*report.true_error) +
        (report.verdict ? ", against 'exact'" : " at the end, against 'exact'"));
  }
  const bool warned_of = report.verdict && !report.verdict->is_sound() &&
                         (report.goal.accuracy == 0 || report.misses_accuracy());
  if (result.error_estimate && !warned_of) {
    say("estimated error " + error_text(*result.error_estimate));
  }
  for (const std::string& field : report.at_rest) {
    say(
        fmt::format("note: {} is below {:g} of the terms that drive it, so it is taken to be at "
                    "rest, and its error is relative to those terms",
                    field, detail::rest_share));
  }
  for (const std::string& warning : result.warnings) warn(warning);
  if (!report.failure.empty()) complain(report.failure);
}

}  // namespace phistep::cli
