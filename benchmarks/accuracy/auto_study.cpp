#include <phistep/benchmarks/commands.hpp>
#include <phistep/studies/convergence/results.hpp>
#include <phistep/studies/machine.hpp>
#include <phistep/support/files/atomic_file.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace phistep::benchmarks {
namespace {

/// The fixed choice that the manual recommends, and so the rival of `auto`.
constexpr const char* fixed_angle = "spectral:pi/128";
/// A run passes if its error is at most this many times that of the best fixed choice.
constexpr double allowed_ratio = 3;

struct Trial {
  std::string label;
  std::string problem;
  ProblemSettings settings;
  double end;
  std::size_t fewest_steps;
  int doublings;
};

struct TrialSet {
  std::string name;
  std::vector<Trial> trials;
};

std::vector<TrialSet> trial_sets() {
  const std::string folder = PHISTEP_SOURCE_DIR "/benchmarks/accuracy/equations/";
  const ProblemSettings printed_delta{.parameters = {{"delta", std::sqrt(0.022)}}};
  // The constants of auto's model were set on these, and on no others.
  const std::vector<Trial> tuning{{"ZDS, 128 points", "zds", {}, 40, 300, 6},
                                  {"ZDS, 2048 points", "zds", {.points = {2048}}, 40, 300, 4},
                                  {"KdV with δ²", "kdv", {}, 6.4, 1120, 4},
                                  {"KdV with δ²", "kdv", {}, 160, 56000, 1},
                                  {"KdV with δ", "kdv", printed_delta, 10, 440, 4},
                                  {"KdV with δ", "kdv", printed_delta, 160, 14000, 2},
                                  {"NLS", "nls", {}, 2, 25, 5},
                                  {"KdV soliton", "kdv-soliton", {}, 200, 1000, 4},
                                  {"ZDS with a bump", folder + "zds-bump.toml", {}, 10, 250, 5},
                                  {"ZDS with gain", folder + "zds-gain.toml", {}, 60, 750, 4}};
  const std::vector<Trial> mild{
      {"modified KdV", folder + "modified-kdv.toml", {}, 50, 1000, 5},
      {"Kawahara", folder + "kawahara.toml", {}, 100, 500, 5},
      {"defocusing NLS", folder + "defocusing-nls.toml", {}, 100, 1000, 5},
      {"fourth-order NLS", folder + "fourth-order-nls.toml", {}, 50, 500, 5},
      {"Hirota", folder + "hirota.toml", {}, 40, 500, 5},
      {"Zakharov-Kuznetsov, 2-D", "zakharov-kuznetsov", {}, 2, 20, 3}};
  // Chosen, without a look at auto, so that `none` fails in most of the runs that count.
  const std::vector<Trial> unstable{
      {"derivative NLS", folder + "derivative-nls.toml", {}, 200, 500, 5},
      {"Gardner", folder + "gardner.toml", {}, 100, 500, 5},
      {"fifth-order NLS", folder + "fifth-order-nls.toml", {}, 60, 500, 5},
      {"saturable ZDS", folder + "zds-saturable.toml", {}, 40, 500, 5},
      {"defocusing ZDS in a lattice", folder + "zds-lattice.toml", {}, 60, 500, 5},
      {"parametrically pumped ZDS", folder + "zds-pumped.toml", {}, 100, 500, 5},
      {"ZDS, 2-D", folder + "zds-plane.toml", {}, 40, 500, 5}};
  return {{"tuning", tuning}, {"mild", mild}, {"unstable", unstable}};
}

studies::Findings run_trial(const Trial& trial) {
  studies::Study study{.problems = {detail::load_model(trial.problem, trial.settings)}};
  for (const char* name : {"erk4", "esdc6", "epbm5"}) study.methods.push_back(find_method(name));
  for (const char* name :
       {"auto", "none", "spectral:pi/2048", "spectral:pi/512", fixed_angle, "spectral:pi/32"}) {
    study.stabilizers.emplace_back(name);
  }
  study.problems[0].defaults.end = trial.end;
  for (int i = 0; i <= trial.doublings; ++i) study.steps.push_back(trial.fewest_steps << i);
  studies::RunPool pool(studies::make_thread_executor(studies::available_cores()));
  return studies::run_study(study, pool)[0];
}

/// The runs of one method at one step count.
struct Contest {
  studies::Measurement automatic{};
  studies::Measurement none{};
  studies::Measurement fixed{};
  /// Of all but `auto`.
  studies::Measurement best{.error = std::numeric_limits<double>::infinity()};

  /// Infinite for a run that blew up.
  double ratio(const studies::Measurement& run) const {
    return std::isnan(run.error) ? std::numeric_limits<double>::infinity() : run.error / best.error;
  }
};

/// Those that count: the best fixed choice is neither lost nor near round-off.
std::vector<Contest> counted_contests(const studies::Findings& findings) {
  std::vector<Contest> contests;
  for (const studies::Measurement& automatic : findings.measurements) {
    if (automatic.stabilize != "auto") continue;
    Contest contest{.automatic = automatic};
    for (const studies::Measurement& run : findings.measurements) {
      if (run.method != automatic.method || run.steps != automatic.steps) continue;
      if (run.stabilize == "none") contest.none = run;
      if (run.stabilize == fixed_angle) contest.fixed = run;
      if (run.stabilize != "auto" && run.error < contest.best.error) contest.best = run;
    }
    if (contest.best.error >= 1e-9 && contest.best.error < 1e-3) contests.push_back(contest);
  }
  return contests;
}

struct Score {
  int passed = 0;
  double worst_ratio = 0;
};

Score score_of(const std::vector<Contest>& contests, studies::Measurement Contest::*choice) {
  Score score;
  for (const Contest& contest : contests) {
    const double ratio = contest.ratio(contest.*choice);
    score.passed += ratio <= allowed_ratio ? 1 : 0;
    score.worst_ratio = std::max(score.worst_ratio, ratio);
  }
  return score;
}

std::string ratio_text(double ratio) {
  if (std::isinf(ratio)) return "blows up";
  return ratio < 1000 ? fmt::format("{:.1f}", ratio) : fmt::format("{:.0e}", ratio);
}

std::string score_row(const std::string& label, const std::string& end,
                      const std::vector<Contest>& contests) {
  const Score fixed = score_of(contests, &Contest::fixed);
  const Score automatic = score_of(contests, &Contest::automatic);
  return fmt::format("| {} | {} | {} | {} | {} | {} | {} | {} |\n", label, end, contests.size(),
                     score_of(contests, &Contest::none).passed, fixed.passed, automatic.passed,
                     ratio_text(fixed.worst_ratio), ratio_text(automatic.worst_ratio));
}

std::string miss_row(const Trial& trial, const Contest& contest) {
  const studies::Measurement& run = contest.automatic;
  return fmt::format("| {} | {} | {} | {} | {}: {:.1e} | {}: {:.1e} |\n", trial.label, trial.end,
                     run.method, run.steps, run.resolved, run.error, contest.best.stabilize,
                     contest.best.error);
}

}  // namespace

void run_auto_study(const std::filesystem::path& folder) {
  detail::require_writable(folder / "auto.csv");
  studies::Table table{{"problem", "end", "method", "steps", "auto", "auto_error", "best",
                        "best_error", "reference_error", "none_error", "pi_128_error", "set"},
                       {}};
  std::string scores =
      "| problem | end | runs | none | π/128 | auto | worst ratio, π/128 | worst ratio, auto |\n"
      "|---|---|---|---|---|---|---|---|\n";
  std::string misses =
      "| problem | end | method | steps | auto | best |\n|---|---|---|---|---|---|\n";
  for (const TrialSet& set : trial_sets()) {
    std::vector<Contest> all;
    for (const Trial& trial : set.trials) {
      const studies::Findings findings = run_trial(trial);
      const std::vector<Contest> contests = counted_contests(findings);
      for (const Contest& contest : contests) {
        const studies::Measurement& run = contest.automatic;
        table.rows.push_back({trial.label, trial.end, run.method, run.steps, run.resolved,
                              run.error, contest.best.stabilize, contest.best.error,
                              findings.reference.error, contest.none.error, contest.fixed.error,
                              set.name});
        if (contest.ratio(run) > allowed_ratio) misses += miss_row(trial, contest);
        all.push_back(contest);
      }
      scores += score_row(trial.label, fmt::format("{}", trial.end), contests);
    }
    scores += score_row(fmt::format("**the {} set**", set.name), "", all);
  }
  const std::string text = fmt::format(
      "# Runs within {} times the error of the best fixed choice\n\n{}\n## Misses of auto\n\n{}",
      allowed_ratio, scores, misses);
  detail::write_file(folder / "auto.csv", studies::to_csv(table));
  detail::write_file(folder / "auto.md", text);
  fmt::print("{}\nEvery run: {}\n", text, (folder / "auto.csv").string());
}

}  // namespace phistep::benchmarks
