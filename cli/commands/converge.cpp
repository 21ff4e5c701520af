#include <phistep/cli/command.hpp>
#include <phistep/cli/commands/converge_report.hpp>
#include <phistep/cli/messages.hpp>
#include <phistep/cli/paths.hpp>
#include <phistep/cli/ranks.hpp>
#include <phistep/cli/values.hpp>
#include <phistep/studies/convergence/results.hpp>
#include <phistep/studies/machine.hpp>
#include <phistep/studies/plot/plots.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>

namespace phistep::cli {
namespace {

/// `V1,V2,...`, each a number or a range.
std::vector<double> sweep_values(const std::string& list) {
  constexpr std::size_t most_values = 10'000;
  std::vector<double> values;
  for (const std::string_view item : detail::split(list, ',')) {
    for (const double value : parse_range(item, "--sweep", most_values).values()) {
      if (std::find(values.begin(), values.end(), value) == values.end()) values.push_back(value);
    }
  }
  return values;
}

void load_problems(const Arguments& arguments, studies::Study& study) {
  ProblemSettings settings = problem_settings(arguments);
  if (!arguments.has("--sweep")) {
    study.problems.push_back(chosen_model(arguments, settings));
    return;
  }
  const auto [name, list] = parse_assignment(arguments.text("--sweep"), "--sweep");
  if (settings.parameters.contains(name)) {
    throw InputError(fmt::format("--set and --sweep both give {}", detail::quote(name)));
  }
  study.swept = name;
  for (const double value : sweep_values(list)) {
    settings.parameters[name] = value;
    study.problems.push_back(chosen_model(arguments, settings));
  }
}

studies::Study chosen_study(const Arguments& arguments) {
  studies::Study study;
  load_problems(arguments, study);
  const Options& defaults = study.problems.front().defaults;
  study.methods = list_items(arguments, "--method");
  if (study.methods.empty()) study.methods = {defaults.method};
  study.stabilizers = list_items(arguments, "--stabilize");
  if (study.stabilizers.empty()) study.stabilizers = {defaults.stabilize};
  std::set<std::size_t> steps;
  for (const std::string& item : list_items(arguments, "--steps")) {
    steps.insert(detail::parse_count(item, "--steps", 1, most_steps));
  }
  study.steps.assign(steps.begin(), steps.end());
  if (steps.empty()) study.steps = studies::default_step_counts(defaults);
  return study;
}

struct StudyFiles {
  std::filesystem::path table;
  std::filesystem::path plot;
  /// Empty if finished runs are not kept.
  std::filesystem::path runs;
};

StudyFiles study_files(const Arguments& arguments, const detail::Model& problem) {
  StudyFiles files{data_path(arguments, DataFormats::csv), path_of(arguments, "--plot"),
                   path_of(arguments, "--checkpoint")};
  if (files.table.empty()) files.table = detail::standard_output;
  if (files.runs.empty() && !detail::is_stream(files.table)) {
    files.runs = files.table.native() + ".runs";
  }
  require_distinct({{"the table", files.table},
                    {"--plot", files.plot},
                    {"the file of finished runs", files.runs}},
                   problem.files);
  detail::require_writable(files.table);
  if (!files.plot.empty()) studies::require_plottable(files.plot);
  return files;
}

void announce_study(const studies::Study& study, unsigned workers, bool short_of_memory) {
  describe_problem(study.problems.front());
  warn_about_problem(study.problems.front());
  const std::size_t runs =
      study.problems.size() * study.methods.size() * study.stabilizers.size() * study.steps.size();
  say(fmt::format("{}, {} at a time{}", counted(runs, "run"), workers,
                  short_of_memory ? ", as no more fit in memory" : ""));
}

Exit run_converge(const Arguments& arguments, const Host& host) {
  const studies::Study study = chosen_study(arguments);
  require_same_problems(host, study.problems);
  std::optional<double> target;
  if (arguments.has("--target")) target = positive_real(arguments, "--target");
  const unsigned jobs = job_count(arguments);
  const std::size_t fitting =
      studies::check_study(study, studies::available_bytes(host.processes_here));
  const auto executor =
      host.make_executor(static_cast<unsigned>(std::min<std::size_t>(jobs, fitting)));

  StudyFiles files;
  std::unique_ptr<studies::RunStore> store;
  if (host.leader) {
    files = study_files(arguments, study.problems.front());
    studies::check_fields(study);
    if (!files.runs.empty()) store = std::make_unique<studies::RunStore>(files.runs);
    announce_study(study, executor->workers(), fitting < jobs && executor->workers() == fitting);
  }
  studies::RunPool pool(*executor, store.get());
  const std::vector<studies::Findings> findings = studies::run_study(study, pool);
  if (!host.leader) return Exit::done;

  if (pool.reused() > 0) {
    say(fmt::format("resumed with {} from {}", counted(pool.reused(), "finished run"),
                    detail::quote_path(files.runs)));
  }
  detail::write_file(files.table, studies::to_csv(studies::study_table(study, findings)));
  report_findings(study, findings, target);
  if (!files.plot.empty()) studies::plot_study(files.plot, study, findings);
  if (store && !arguments.has("--checkpoint")) store->discard();

  const auto unmeasured = [](const studies::Findings& found) {
    return found.reference.kind == studies::Reference::Kind::blew_up;
  };
  if (!std::all_of(findings.begin(), findings.end(), unmeasured)) return Exit::done;
  complain("without a reference no error could be measured; try more --steps or an earlier --end");
  return Exit::failure;
}

}  // namespace

Command converge_command() {
  return {
      "converge",
      "Measure the error, order and cost of methods x stabilizers x step counts",
      {problem_option(),
       {"--method", "A,B", "Methods (default: the problem's)", Use::repeatable},
       {"--stabilize", "S1,S2", "Stabilizers (default: the problem's)", Use::repeatable},
       {"--steps", "N1,N2", "Step counts (default: 1/8 to 4 times the problem's, doubling)",
        Use::repeatable},
       end_option(),
       points_option(),
       set_option(),
       {"--sweep", "NAME=VALUES", "Repeat the study for V1,V2,... or A:B:N of a parameter"},
       {"--target", "E", "Name the cheapest run with an error of at most E"},
       {"--output", "FILE",
        "Write the table as CSV (default: to standard output);\nuntil it is written, FILE.runs "
        "lets a killed study resume"},
       {"--plot", "FILE", "Draw convergence and work-precision as .png, .svg or .pdf"},
       {"--checkpoint", "FILE", "Keep the finished runs in FILE instead, also for later studies"},
       jobs_option("Runs at a time")},
      {"zds --method erk4,imrk4 --stabilize none,auto --plot zds.png",
       "nls --method erk4,esdc6,epbm5 --target 1e-8",
       "kdv --end 2 --sweep delta=0.02:0.05:4 --output sweep.csv"},
      run_converge};
}

}  // namespace phistep::cli
