#include <phistep/cli/command.hpp>
#include <phistep/cli/commands/solve_report.hpp>
#include <phistep/cli/messages.hpp>
#include <phistep/cli/paths.hpp>
#include <phistep/cli/signals.hpp>
#include <phistep/cli/values.hpp>
#include <phistep/studies/simulation/simulation.hpp>
#include <phistep/support/files/atomic_file.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace phistep::cli {
namespace {

constexpr std::array step_options{"--steps", "--dt", "--tol"};

bool wants_check(const Arguments& arguments) {
  const std::string value = arguments.text("--check");
  if (value.empty() || value == "on" || value == "off") return value != "off";
  throw InputError("--check takes on or off, not " + detail::quote(value));
}

void choose_steps(const Arguments& arguments, Options& options) {
  std::vector<std::string> given;
  for (const char* name : step_options) {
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

Options solve_options(const Arguments& arguments, const detail::Model& problem) {
  Options options = problem.defaults;
  if (arguments.has("--method")) options.method = arguments.text("--method");
  if (arguments.has("--stabilize")) options.stabilize = arguments.text("--stabilize");
  choose_steps(arguments, options);
  if (arguments.has("--snapshots")) {
    options.snapshots =
        detail::parse_count(arguments.text("--snapshots"), "--snapshots", 1, 1'000'000'000);
  }
  options.threads = job_count(arguments);
  options.check = wants_check(arguments);
  return options;
}

studies::SimulationFiles solve_files(const Arguments& arguments, const detail::Model& problem) {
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

/// What the command leaves open.
studies::Goal solve_goal(const Arguments& arguments, const detail::Model& model) {
  const bool steps_given =
      std::ranges::any_of(step_options, [&](auto name) { return arguments.has(name); });
  if (!arguments.has("--accuracy")) return {.steps_open = model.steps_open && !steps_given};
  const double accuracy = positive_real(arguments, "--accuracy");
  if (accuracy >= 1) {
    throw InputError("--accuracy is a relative error and must be below 1, not " +
                     detail::quote(arguments.text("--accuracy")));
  }
  for (const char* name : step_options) {
    if (!arguments.has(name)) continue;
    throw InputError(fmt::format("--accuracy chooses the steps itself; leave out {}", name));
  }
  if (!wants_check(arguments)) {
    throw InputError("--accuracy needs the check; leave out --check off");
  }
  return {accuracy, true, model.method_open && !arguments.has("--method"), model.points_open};
}

/// Returns nothing if a signal has stopped the run.
std::optional<Exit> simulate(const detail::Model& model, const Options& options,
                             const studies::SimulationFiles& files, const studies::Goal& goal) {
  studies::Simulation simulation(model, options, files, goal);
  SolveReporter reporter(simulation, goal);
  const auto report = simulation.run(reporter.listener(stop_requested));
  if (!report) {
    say(fmt::format("stopped at t = {} and saved to {}; the same command resumes",
                    detail::brief(model.shown(simulation.result().time), 6),
                    detail::quote_path(files.checkpoint)));
    return {};
  }

  reporter.summarize(*report);
  const bool completed = report->result.outcome == Outcome::completed;
  try {
    simulation.write_files(*report);
  } catch (...) {
    say_error(*report);
    throw;
  }
  if (!files.output.empty()) {
    say(fmt::format("{} {} in {}", completed ? "wrote" : "kept",
                    counted(report->snapshots, "snapshot"), detail::quote_path(files.output)));
  } else if (completed && files.plot.empty() && files.stats.empty()) {
    say("to keep the solution, add --output FILE.csv or FILE.npz; to see it, --plot FILE.png");
  }
  say_error(*report);
  if (report->misses_accuracy()) return Exit::inaccurate;
  return completed ? Exit::done : Exit::blew_up;
}

Exit run_solve(const Arguments& arguments, const Host& /*host*/) {
  const detail::Model model = chosen_model(
      arguments, problem_settings(arguments),
      arguments.has("--accuracy") ? detail::Points::optional : detail::Points::required);
  const studies::Goal goal = solve_goal(arguments, model);
  const Options options = solve_options(arguments, model);
  const studies::SimulationFiles files = solve_files(arguments, model);
  if (!files.checkpoint.empty()) catch_stop_signals();
  if (const auto status = simulate(model, options, files, goal)) return *status;
  end_by_stop_signal();
}

}  // namespace

Command solve_command() {
  return {
      "solve",
      "Integrate one problem; what is not given is the problem's default",
      {problem_option(),
       {"--accuracy", "E",
        "Choose the method, the steps and any missing points for an error\nbelow E over the whole "
        "run"},
       {"--method", "M", "Such as erk4, esdc6, epbm5, imrk4 or rk4; see 'phistep list'"},
       {"--steps", "N", "Take N equal steps"},
       {"--dt", "H", "Take equal steps of at most H"},
       {"--tol", "T", "Adapt the steps to keep the relative error of each below T"},
       end_option(),
       points_option(),
       {"--stabilize", "S", "auto, none, spectral:RHO, laplacian:RHO, shift:EPS or hyperP:GAMMA"},
       set_option(),
       {"--check", "on|off", "Estimate the error by a second run (default: on)"},
       {"--snapshots", "K", "Write the start and K equally spaced times (default: 1)"},
       {"--output", "FILE", "Write the snapshots as .csv or .npz; - is standard output"},
       {"--stats", "FILE", "Write the error, counts, times and invariants as JSON"},
       {"--plot", "FILE", "Draw each field and its spectrum as .png, .svg or .pdf"},
       {"--checkpoint", "FILE",
        "Save at intervals and on SIGINT and SIGTERM; resume if FILE exists"},
       {"--checkpoint-every", "S",
        "Seconds between saves (default: from 0.5 to 60 as the run goes on)"},
       jobs_option("Threads for large grids")},
      {"zds --accuracy 1e-8 --plot zds.png",
       "kdv --method epbm5 --end 20 --snapshots 100 --output kdv.npz",
       "zds --tol 1e-8 --stats stats.json",
       "my-equation.toml --set nu=0.5 --checkpoint run.ckpt --output u.npz"},
      run_solve};
}

}  // namespace phistep::cli
