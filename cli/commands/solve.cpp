#include <phistep/cli/command.hpp>
#include <phistep/cli/messages.hpp>
#include <phistep/cli/paths.hpp>
#include <phistep/cli/signals.hpp>
#include <phistep/cli/values.hpp>
#include <phistep/integrators/detail/text.hpp>
#include <phistep/integrators/stabilizer.hpp>
#include <phistep/studies/files/atomic_file.hpp>
#include <phistep/studies/simulation/simulation.hpp>

#include <fmt/core.h>

namespace phistep::cli {
namespace {

using detail::brief;

void choose_steps(const Arguments& arguments, Options& options) {
  std::vector<std::string> given;
  for (const char* name : {"--steps", "--dt", "--tol"}) {
    if (arguments.has(name)) given.emplace_back(name);
  }
  if (given.empty()) return;
  if (given.size() > 1) {
    throw InputError(
        fmt::format("{} and {} both set the step; give one of them", given[0], given[1]));
  }
  const std::string& name = given[0];
  options.steps =
      name == "--steps" ? detail::parse_count(arguments.text(name), name, 1, most_steps) : 0;
  options.step_size = name == "--dt" ? positive_real(arguments, name) : 0;
  options.tolerance = name == "--tol" ? positive_real(arguments, name) : 0;
}

Options solve_options(const Arguments& arguments, const Problem& problem) {
  Options options = problem.defaults;
  if (arguments.has("--method")) options.method = arguments.text("--method");
  if (arguments.has("--stabilize")) options.stabilize = arguments.text("--stabilize");
  choose_steps(arguments, options);
  if (arguments.has("--snapshots")) {
    options.snapshots =
        detail::parse_count(arguments.text("--snapshots"), "--snapshots", 1, 1'000'000'000);
  }
  options.threads = job_count(arguments);
  return options;
}

studies::SimulationFiles solve_files(const Arguments& arguments, const Problem& problem) {
  studies::SimulationFiles files{data_path(arguments, DataFormats::csv_or_npz),
                                 path_of(arguments, "--stats"), path_of(arguments, "--plot"),
                                 path_of(arguments, "--checkpoint")};
  std::vector<FileUse> uses{{"--output", files.output},
                            {"--stats", files.stats},
                            {"--plot", files.plot},
                            {"--checkpoint", files.checkpoint}};
  if (!files.checkpoint.empty()) {
    uses.push_back(
        {"the snapshots of --checkpoint", studies::Checkpoint::journal_path(files.checkpoint)});
  }
  require_distinct(uses, problem.files);

  if (const std::string name = "--checkpoint-every"; arguments.has(name)) {
    if (files.checkpoint.empty()) throw InputError(name + " needs --checkpoint");
    files.checkpoint_seconds = positive_real(arguments, name);
  }
  return files;
}

void say_stabilizer(const Result& result) {
  const std::string reason =
      result.stabilize_reason.empty() ? "" : " (auto: " + result.stabilize_reason + ")";
  say("stabilizer: " + result.stabilize + reason);
}

void announce(const Problem& problem, const Options& options,
              const studies::Simulation& simulation) {
  describe_problem(problem);
  warn_about_problem(problem);
  const Result start = simulation.result();
  if (options.tolerance > 0) {
    say(fmt::format("method: {}, adaptive steps for a tolerance of {}", options.method,
                    brief(options.tolerance)));
  } else {
    say(fmt::format("method: {}, steps of {}", options.method, brief(start.step_size, 6)));
    say_stabilizer(start);
  }
  if (simulation.resumed()) {
    say(fmt::format("resuming from the checkpoint at t = {}, after {}", brief(start.time, 6),
                    counted(start.steps, "step")));
  }
}

void summarize(const studies::SimulationReport& report) {
  const Result& result = report.result;
  const std::string rejected =
      result.rejected_steps > 0 ? fmt::format(" ({} more rejected)", result.rejected_steps) : "";
  say(fmt::format(
      "reached t = {:.10g} in {}{}, {} of N and {} s", result.time, counted(result.steps, "step"),
      rejected, counted(result.evaluations, "evaluation"),
      brief(result.choice_seconds + result.precompute_seconds + result.stepping_seconds, 3)));
  for (const studies::Drift& drift : report.drifts) {
    say(fmt::format("drift of {}: {:.1e} (from {:.10g} to {:.10g})", drift.name, drift.relative,
                    drift.initial, drift.final));
  }
}

std::string cure(const Options& options, const Result& result) {
  std::string smaller = options.tolerance > 0 ? "a smaller --tol"
                                              : fmt::format("more --steps (a --dt below {})",
                                                            brief(result.step_size));
  if (!find_method(options.method).exponential) {
    return smaller + ", or an exponential method such as --method erk4";
  }
  if (Stabilizer(options.stabilize).kind() != Stabilizer::Kind::automatic) {
    return "repartitioning with --stabilize auto, or " + smaller;
  }
  return smaller + "; if the time stays the same, the solution itself may be singular";
}

std::string failure_message(const Options& options, const Result& result) {
  const std::string when =
      fmt::format("at t = {}, after {}", brief(result.time, 6), counted(result.steps, "step"));
  if (result.outcome == Outcome::overflowed) {
    return fmt::format("the solution blew up {}; try {}", when, cure(options, result));
  }
  return fmt::format(
      "the step size collapsed {}: the solution may blow up there, or --tol {} cannot be met; try "
      "a larger --tol or an earlier --end",
      when, brief(options.tolerance));
}

/// Returns nothing if a signal has stopped the run.
std::optional<Exit> simulate(const Problem& problem, const Options& options,
                             const studies::SimulationFiles& files) {
  studies::Simulation simulation(problem, options, files);
  announce(problem, options, simulation);
  const std::string first_stabilizer = simulation.result().stabilize;
  const auto report = simulation.run(stop_requested);
  if (!report) {
    say(fmt::format("stopped at t = {} and saved to {}; the same command resumes",
                    brief(simulation.result().time, 6), studies::quote_path(files.checkpoint)));
    return {};
  }

  const Result& result = report->result;
  const bool completed = result.outcome == Outcome::completed;
  if (options.tolerance > 0) {
    say_stabilizer(result);
  } else if (result.stabilize != first_stabilizer) {
    say("stabilizer: raised to " + result.stabilize + " as N grew stronger");
  }
  if (completed) summarize(*report);
  for (const std::string& warning : result.warnings) warn(warning);
  if (!completed) complain(failure_message(options, result));
  simulation.write_files(*report);
  if (!files.output.empty()) {
    say(fmt::format("{} {} in {}", completed ? "wrote" : "kept",
                    counted(report->snapshots, "snapshot"), studies::quote_path(files.output)));
  } else if (completed && files.plot.empty() && files.stats.empty()) {
    say("to keep the solution, add --output FILE.csv or FILE.npz; to see it, --plot FILE.png");
  }
  return completed ? Exit::done : Exit::blew_up;
}

Exit run_solve(const Arguments& arguments, const Host& /*host*/) {
  const Problem problem = chosen_problem(arguments, problem_settings(arguments));
  const Options options = solve_options(arguments, problem);
  const studies::SimulationFiles files = solve_files(arguments, problem);
  if (!files.checkpoint.empty()) catch_stop_signals();
  if (const auto status = simulate(problem, options, files)) return *status;
  end_by_stop_signal();
}

}  // namespace

Command solve_command() {
  return {
      "solve",
      "Integrate one problem; what is not given is the problem's default",
      {problem_option(),
       {"--method", "M", "Such as erk4, esdc6, epbm5, imrk4 or rk4; see 'phistep list'"},
       {"--steps", "N", "Take N equal steps"},
       {"--dt", "H", "Take equal steps of at most H"},
       {"--tol", "T", "Adapt the steps to keep the relative error of each below T"},
       end_option(),
       points_option(),
       {"--stabilize", "S", "auto, none, spectral:RHO, laplacian:RHO, shift:EPS or hyperP:GAMMA"},
       set_option(),
       {"--snapshots", "K", "Write the start and K equally spaced times (default: 1)"},
       {"--output", "FILE", "Write the snapshots as .csv or .npz; - is standard output"},
       {"--stats", "FILE", "Write counts, times and the drift of the invariants as JSON"},
       {"--plot", "FILE", "Draw the field and its spectrum as .png, .svg or .pdf"},
       {"--checkpoint", "FILE",
        "Save at intervals and on SIGINT and SIGTERM; resume if FILE exists"},
       {"--checkpoint-every", "S",
        "Seconds between saves (default: from 0.5 to 60 as the run goes on)"},
       jobs_option("Threads for large grids")},
      {"zds --plot zds.png", "kdv --method epbm5 --end 20 --snapshots 100 --output kdv.npz",
       "zds --tol 1e-8 --stats stats.json",
       "my-equation.toml --set nu=0.5 --checkpoint run.ckpt --output u.npz"},
      run_solve};
}

}  // namespace phistep::cli
