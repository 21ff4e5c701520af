#include <phistep/driver/internal/findings_text.hpp>
#include <phistep/integrators/checking/verdict.hpp>
#include <phistep/studies/convergence/results.hpp>
#include <phistep/studies/progress.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace phistep::driver {
namespace {

using studies::counted;
using studies::Findings;
using studies::Measurement;
using studies::Reference;

struct Remarks {
  void say(std::string line) { all.push_back({std::move(line)}); }
  void warn(std::string line) { all.push_back({std::move(line), true}); }

  detail::Spelling spell;
  std::vector<Remark> all;
};

/// Whether the reference is too rough to tell this error.
bool is_doubtful(double error, const Reference& reference) {
  return reference.kind == Reference::Kind::computed && !std::isnan(error) &&
         (reference.sensitivity.rounding.spoiled_from ||
          !(error > 2 * std::max(reference.error, reference.sensitivity.rounding.error)));
}

void say_reference(Remarks& out, const Reference& reference, const detail::Model& problem) {
  const std::string run = fmt::format("{} with {} and stabilizer {}", reference.method,
                                      counted(reference.steps, "step"), reference.stabilize);
  if (reference.kind == Reference::Kind::exact) {
    out.say("reference: the exact solution");
  } else if (reference.kind == Reference::Kind::blew_up) {
    out.warn(fmt::format("the reference, {}, blew up at t = {:.6g}", run,
                         problem.shown(reference.time)));
  } else if (std::isnan(reference.error)) {
    out.warn(fmt::format(
        "the error of the reference, {}, is unknown: with half the steps it blew up", run));
  } else {
    out.say(fmt::format("reference: {}; its own error is estimated at {:.1e} or less", run,
                        reference.error));
  }
}

void say_sensitivity(Remarks& out, const detail::Sensitivity& found, const detail::Model& problem,
                     double target) {
  if (const auto time = found.rounding.spoiled_from) {
    out.warn(fmt::format(
        "the reference is spoiled from t = {:.3g}, because {}; no setting cures that, so "
        "choose an earlier {}",
        problem.shown(*time), cause_text(detail::Cause::rounding), out.spell("--end")));
  }
  const std::string grid = "the grid adds an error of about " +
                           detail::error_text(found.grid.error) +
                           " to every run, which the table leaves out";
  if (const auto time = found.grid.spoiled_from) {
    out.warn(fmt::format("the reference is spoiled from t = {:.3g}, because {}: {}; try more {}",
                         problem.shown(*time), cause_text(detail::Cause::grid), grid,
                         out.spell("--points")));
  } else if (target > 0 && found.grid.error > target) {
    out.warn(grid + "; to reach the target, try more " + out.spell("--points"));
  }
}

std::string stabilizer_text(const Measurement& run) {
  return run.resolved == run.stabilize ? run.stabilize : run.stabilize + " = " + run.resolved;
}

void say_runs(Remarks& out, const Findings& findings) {
  std::size_t method_width = 6;
  std::size_t stabilizer_width = 9;
  for (const Measurement& run : findings.measurements) {
    method_width = std::max(method_width, run.method.size());
    stabilizer_width = std::max(stabilizer_width, stabilizer_text(run).size());
  }
  const auto say_row = [&](const auto& method, const auto& stabilizer, const auto&... numbers) {
    out.say(fmt::format("  {:<{}}  {:<{}} {:>9} {:>10} {:>6} {:>12} {:>9}", method, method_width,
                        stabilizer, stabilizer_width, numbers...));
  };
  say_row("method", "stabilize", "steps", "error ", "order", "evaluations", "seconds");
  bool any_doubtful = false;
  for (const Measurement& run : findings.measurements) {
    const bool doubtful = is_doubtful(run.error, findings.reference);
    any_doubtful = any_doubtful || doubtful;
    say_row(run.method, stabilizer_text(run), run.steps,
            run.completed ? fmt::format("{:.2e}{}", run.error, doubtful ? '?' : ' ') : "blew up ",
            std::isfinite(run.order) ? fmt::format("{:.2f}", run.order) : "", run.evaluations,
            fmt::format("{:.4f}", run.seconds));
  }
  if (any_doubtful) {
    out.say("  ? marks an error that the reference is not accurate enough to measure");
  }
}

std::string choice_text(detail::Spelling spell, const Measurement& run) {
  const std::array settings{spell("--method", run.method), spell("--stabilize", run.stabilize),
                            spell("--steps", std::to_string(run.steps))};
  return fmt::format("{} (error {:.2e}, {}, {:.3g} s)",
                     fmt::join(settings, spell.as_keywords ? ", " : " "), run.error,
                     counted(run.evaluations, "evaluation"), run.seconds);
}

void say_cheapest(Remarks& out, const Findings& findings, double target) {
  const studies::Ranking best = studies::rank_runs(findings, target);
  if (best.fastest == nullptr) {
    const std::string nearest =
        best.most_accurate != nullptr
            ? "; the nearest is " + choice_text(out.spell, *best.most_accurate)
            : "";
    out.say(fmt::format("no run reaches the target {:g}, so try more {} or {}{}", target,
                        out.spell("--steps"), out.spell("--points"), nearest));
    return;
  }
  out.say(fmt::format("cheapest for the target {:g}: {}", target,
                      choice_text(out.spell, *best.fastest)));
  if (best.fewest_evaluations->evaluations < best.fastest->evaluations) {
    out.say("with the fewest evaluations of N: " +
            choice_text(out.spell, *best.fewest_evaluations));
  }
  if (is_doubtful(target, findings.reference)) {
    out.warn("the reference is not accurate enough to confirm this target");
  }
}

}  // namespace

std::vector<Remark> describe_findings(const studies::Study& study,
                                      std::span<const Findings> findings, double target) {
  Remarks out{study.problems.front().spell, {}};
  for (std::size_t i = 0; i < findings.size(); ++i) {
    out.say("");
    if (!study.swept.empty()) out.say(studies::sweep_label(study, i));
    say_reference(out, findings[i].reference, study.problems[i]);
    say_runs(out, findings[i]);
    say_sensitivity(out, findings[i].reference.sensitivity, study.problems[i], target);
    if (target > 0) say_cheapest(out, findings[i], target);
  }
  return std::move(out.all);
}

}  // namespace phistep::driver
