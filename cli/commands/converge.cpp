#include <phistep/cli/command.hpp>
#include <phistep/cli/messages.hpp>
#include <phistep/cli/ranks.hpp>
#include <phistep/driver/internal/findings_text.hpp>
#include <phistep/driver/internal/study_request.hpp>
#include <phistep/driver/internal/values.hpp>
#include <phistep/studies/convergence/results.hpp>
#include <phistep/studies/machine.hpp>
#include <phistep/studies/plot/plots.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <optional>

namespace phistep::cli {
namespace {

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
  require_same_problems(host.ranks, study.problems);
  const std::optional<double> target = chosen_target(arguments);
  const unsigned jobs = job_count(arguments);
  const std::size_t fitting =
      studies::check_study(study, studies::available_bytes(host.ranks.on_this_machine()));
  const auto executor =
      host.make_executor(static_cast<unsigned>(std::min<std::size_t>(jobs, fitting)));

  StudyFiles files;
  std::unique_ptr<studies::RunStore> store;
  if (host.ranks.is_leader()) {
    files = study_files(arguments, study.problems.front(), detail::standard_output);
    studies::check_fields(study);
    if (!files.runs.empty()) store = std::make_unique<studies::RunStore>(files.runs);
    announce_study(study, executor->workers(), fitting < jobs && executor->workers() == fitting);
  }
  studies::RunPool pool(*executor, store.get());
  const std::vector<studies::Findings> findings = studies::run_study(study, pool);
  if (!host.ranks.is_leader()) return Exit::done;

  if (pool.reused() > 0) {
    say(fmt::format("resumed with {} from {}", counted(pool.reused(), "finished run"),
                    detail::quote_path(files.runs)));
  }
  detail::write_file(files.table, studies::to_csv(studies::study_table(study, findings)));
  for (const auto& [line, is_warning] : describe_findings(study, findings, target)) {
    is_warning ? warn(line) : say(line);
  }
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
  return {"converge",
          "Measure the error, order and cost of methods x stabilizers x step counts",
          converge_options(),
          {"zds --method erk4,imrk4 --stabilize none,auto --plot zds.png",
           "nls --method erk4,esdc6,epbm5 --target 1e-8",
           "kdv --end 2 --sweep delta=0.02:0.05:4 --output sweep.csv"},
          run_converge};
}

}  // namespace phistep::cli
