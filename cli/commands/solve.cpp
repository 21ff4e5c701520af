#include <phistep/cli/command.hpp>
#include <phistep/cli/commands/solve_report.hpp>
#include <phistep/cli/commands/sweep.hpp>
#include <phistep/cli/messages.hpp>
#include <phistep/cli/ranks.hpp>
#include <phistep/cli/signals.hpp>
#include <phistep/driver/internal/solve_request.hpp>
#include <phistep/studies/simulation/simulation.hpp>
#include <phistep/support/files/atomic_file.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

namespace phistep::cli {
namespace {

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
  } else if (completed && files.plot.empty() && files.stats.empty() && files.series.empty() &&
             files.movie.empty()) {
    say("to keep the solution, add --output FILE.csv or FILE.npz; to see it, --plot FILE.png");
  }
  say_error(*report);
  if (report->misses_accuracy()) return Exit::inaccurate;
  return completed ? Exit::done : Exit::blew_up;
}

Exit run_solve(const Arguments& arguments, const Host& host) {
  if (arguments.has("--sweep")) return run_sweep(solve_request(arguments), arguments, host);
  require_same_instructions(host.ranks);
  mute_messages(!host.ranks.is_leader());
  Arguments shared = arguments;
  shared.ranks = host.ranks;
  const studies::Ensemble asked = solve_request(shared);
  const auto& [model, options, goal] = asked.members[0];
  const detail::Ranks& ranks = model.grid().ranks();
  if (ranks.size() < host.ranks.size()) {
    if (!host.ranks.is_leader()) return Exit::done;
    warn(
        fmt::format("{} of {} ranks stay idle: to be shared, a grid needs two or three axes and {} "
                    "points along x",
                    host.ranks.size() - 1, host.ranks.size(), detail::least_shared_points));
  }
  if (!asked.files.checkpoint.empty()) catch_stop_signals();
  const std::optional<Exit> status = simulate(model, options, asked.files, goal);
  if (!status) end_by_stop_signal(ranks);
  return *status;
}

}  // namespace

Command solve_command() {
  return {"solve",
          "Integrate one problem; what is not given is the problem's default",
          solve_options(),
          {"zds --accuracy 1e-8 --plot zds.png",
           "kdv --method epbm5 --end 20 --snapshots 100 --output kdv.npz",
           "zds --tol 1e-8 --stats stats.json --series zds.csv --movie zds.gif",
           "burgers --sweep nu=0.02:0.1:9 --output ensemble.h5",
           "my-equation.toml --set nu=0.5 --checkpoint run.ckpt --output u.npz"},
          run_solve};
}

}  // namespace phistep::cli
