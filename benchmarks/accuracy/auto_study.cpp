#include <phistep/benchmarks/commands.hpp>
#include <phistep/studies/convergence/results.hpp>
#include <phistep/studies/files/atomic_file.hpp>
#include <phistep/studies/machine.hpp>

#include <fmt/format.h>

#include <cmath>
#include <limits>

namespace phistep::benchmarks {
namespace {

struct Trial {
  std::string label;
  std::string problem;
  ProblemSettings settings;
  double end;
  std::size_t fewest_steps;
  int doublings;
};

std::vector<Trial> trials() {
  const std::string folder = PHISTEP_SOURCE_DIR "/benchmarks/accuracy/equations/";
  const ProblemSettings printed_delta{.parameters = {{"delta", std::sqrt(0.022)}}};
  return {{"ZDS, 128 points", "zds", {}, 40, 300, 6},
          {"ZDS, 2048 points", "zds", {.points = {2048}}, 40, 300, 4},
          {"KdV with δ²", "kdv", {}, 6.4, 1120, 4},
          {"KdV with δ²", "kdv", {}, 160, 56000, 1},
          {"KdV with δ", "kdv", printed_delta, 10, 440, 4},
          {"KdV with δ", "kdv", printed_delta, 160, 14000, 2},
          {"NLS", "nls", {}, 2, 25, 5},
          {"KdV soliton", "kdv-soliton", {}, 200, 1000, 4},
          {"ZDS with a bump", folder + "zds-bump.toml", {}, 10, 250, 5},
          {"ZDS with gain", folder + "zds-gain.toml", {}, 60, 750, 4},
          // The model's constants were set without these.
          {"modified KdV", folder + "modified-kdv.toml", {}, 50, 1000, 5},
          {"Kawahara", folder + "kawahara.toml", {}, 100, 500, 5},
          {"defocusing NLS", folder + "defocusing-nls.toml", {}, 100, 1000, 5},
          {"fourth-order NLS", folder + "fourth-order-nls.toml", {}, 50, 500, 5},
          {"Hirota", folder + "hirota.toml", {}, 40, 500, 5},
          {"Zakharov-Kuznetsov, 2-D", "zakharov-kuznetsov", {}, 2, 20, 3}};
}

/// The runs of one trial whose best fixed choice has an error between 1e-9 and 1e-3.
struct Tally {
  int runs = 0;
  int within = 0;
  double worst = 0;
  std::string misses;
};

void judge_run(const Trial& trial, const studies::Measurement& automatic,
               const studies::Findings& findings, Tally& tally, studies::Table& table) {
  const studies::Measurement* best = nullptr;
  for (const studies::Measurement& run : findings.measurements) {
    const bool rival =
        run.method == automatic.method && run.steps == automatic.steps && run.stabilize != "auto";
    if (rival && run.error < (best == nullptr ? 1e-3 : best->error)) best = &run;
  }
  if (best == nullptr || best->error < 1e-9) return;

  const double ratio = std::isnan(automatic.error) ? std::numeric_limits<double>::infinity()
                                                   : automatic.error / best->error;
  table.rows.push_back({trial.label, trial.end, automatic.method, automatic.steps,
                        automatic.resolved, automatic.error, best->stabilize, best->error,
                        findings.reference.error});
  ++tally.runs;
  tally.worst = std::max(tally.worst, ratio);
  if (ratio <= 3) {
    ++tally.within;
    return;
  }
  tally.misses += fmt::format("| {} | {} | {} | {} | {}: {:.1e} | {}: {:.1e} |\n", trial.label,
                              trial.end, automatic.method, automatic.steps, automatic.resolved,
                              automatic.error, best->stabilize, best->error);
}

}  // namespace

void run_auto_study(const std::filesystem::path& folder) {
  studies::require_writable(folder / "auto.csv");
  const auto executor = studies::make_thread_executor(studies::available_cores());
  studies::Table table{{"problem", "end", "method", "steps", "auto", "auto_error", "best",
                        "best_error", "reference_error"},
                       {}};
  std::string totals =
      "| problem | end | runs | within 3 times | worst ratio |\n|---|---|---|---|---|\n";
  std::string misses =
      "| problem | end | method | steps | auto | best |\n|---|---|---|---|---|---|\n";
  for (const Trial& trial : trials()) {
    studies::Study study{.problems = {load_problem(trial.problem, trial.settings)},
                         .methods = {"erk4", "esdc6", "epbm5"},
                         .stabilizers = {"auto", "none", "spectral:pi/2048", "spectral:pi/512",
                                         "spectral:pi/128", "spectral:pi/32"}};
    study.problems[0].defaults.end = trial.end;
    for (int i = 0; i <= trial.doublings; ++i) study.steps.push_back(trial.fewest_steps << i);
    studies::RunPool pool(*executor, nullptr);
    const studies::Findings findings = studies::run_study(study, pool)[0];

    Tally tally;
    for (const studies::Measurement& run : findings.measurements) {
      if (run.stabilize == "auto") judge_run(trial, run, findings, tally, table);
    }
    totals += fmt::format("| {} | {} | {} | {} | {:.1f} |\n", trial.label, trial.end, tally.runs,
                          tally.within, tally.worst);
    misses += tally.misses;
  }
  const std::string text =
      fmt::format("# auto against the best fixed choice\n\n{}\n## Misses\n\n{}", totals, misses);
  studies::write_file(folder / "auto.csv", studies::to_csv(table));
  studies::write_file(folder / "auto.md", text);
  fmt::print("{}\nEvery run: {}\n", text, (folder / "auto.csv").string());
}

}  // namespace phistep::benchmarks
