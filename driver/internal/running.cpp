#include <phistep/driver/internal/paths.hpp>
#include <phistep/driver/internal/running.hpp>
#include <phistep/studies/machine.hpp>
#include <phistep/studies/progress.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>

namespace phistep::driver {
namespace {

/// No more than `fitting` runs fit in memory at once.
studies::RunPool make_pool(const TypedRequest& request, const Host& host, std::size_t fitting) {
  auto executor = host.make_executor(
      static_cast<unsigned>(std::min<std::size_t>(request.job_count(), fitting)));
  executor->progress = host.progress;
  return studies::RunPool(std::move(executor), host.interrupted);
}

/// Call it on the leader, once all input is accepted.
void begin_work(studies::RunPool& pool, const std::filesystem::path& finished_runs,
                const TypedRequest& request, const Host& host, std::size_t fitting) {
  if (!finished_runs.empty()) pool.use_file(finished_runs);
  const unsigned workers = pool.executor->workers();
  const bool short_of_memory = fitting < request.job_count() && workers == fitting;
  if (!host.starting) return;
  host.starting(
      fmt::format("{} at a time{}", workers, short_of_memory ? ", as no more fit in memory" : ""));
}

/// Each line once. One that not all owners have tells which do, by the `label` of the first.
std::vector<std::string> merged_lines(const std::vector<std::vector<std::string>>& of_each_owner,
                                      const std::function<std::string(std::size_t)>& label) {
  std::vector<std::string> lines;
  std::map<std::string, std::vector<std::size_t>> owners;
  for (std::size_t index = 0; index < of_each_owner.size(); ++index) {
    for (const std::string& line : of_each_owner[index]) {
      if (!owners.contains(line)) lines.push_back(line);
      owners[line].push_back(index);
    }
  }
  for (std::string& line : lines) {
    const std::vector<std::size_t>& own = owners[line];
    if (own.size() >= of_each_owner.size()) continue;
    line = fmt::format("{}{}: {}", label(own[0]),
                       own.size() > 1 ? fmt::format(" and {} more", own.size() - 1) : "", line);
  }
  return lines;
}

}  // namespace

studies::EnsembleReport run_sweep(const studies::Ensemble& ensemble, const TypedRequest& request,
                                  const Host& host, const studies::MemberListener& finished) {
  const std::size_t fitting =
      studies::check_ensemble(ensemble, studies::available_bytes(host.ranks.on_this_machine()));
  studies::RunPool pool = make_pool(request, host, fitting);
  if (host.ranks.is_leader()) {
    studies::require_recordable(ensemble.members[0].model, ensemble.files);
    begin_work(pool, ensemble.files.checkpoint, request, host, fitting);
  }
  studies::EnsembleReport report = studies::run_ensemble(ensemble, pool, finished);
  if (request.files.checkpoint.empty()) pool.discard_file();
  return report;
}

std::vector<std::string> member_warnings(const studies::Ensemble& ensemble,
                                         const studies::EnsembleReport& report) {
  const auto label = [&](std::size_t index) { return ensemble.label(index); };
  std::vector<std::vector<std::string>> warnings(report.members.size());
  std::ranges::transform(report.members, warnings.begin(), &studies::SimulationResult::warnings);
  std::vector<std::string> lines = merged_lines(warnings, label);
  for (std::size_t index = 0; index < report.members.size(); ++index) {
    const std::string& failure = report.members[index].failure;
    if (!failure.empty()) lines.push_back(label(index) + ": " + failure);
  }
  return lines;
}

std::vector<std::string> problem_warnings(const studies::Study& study) {
  std::vector<std::vector<std::string>> warnings(study.problems.size());
  std::ranges::transform(study.problems, warnings.begin(), &detail::Model::warnings);
  return merged_lines(warnings,
                      [&](std::size_t index) { return studies::sweep_label(study, index); });
}

std::optional<StudyReport> run_converge(const studies::Study& study, const TypedRequest& request,
                                        const Host& host) {
  const studies::SimulationFiles& files = request.files;
  const std::filesystem::path runs = finished_runs_path(files.checkpoint, files.output);
  const std::size_t fitting =
      studies::check_study(study, studies::available_bytes(host.ranks.on_this_machine()));
  studies::RunPool pool = make_pool(request, host, fitting);
  if (host.ranks.is_leader()) {
    const detail::Model& problem = study.problems.front();
    require_format(files.output, DataFormats::csv, problem.spell("--output"));
    require_distinct({{"the table", files.output},
                      {problem.spell("--plot"), files.plot},
                      {"the file of finished runs", runs}},
                     input_files(problem, study.methods));
    if (!files.output.empty()) detail::require_writable(files.output);
    if (!files.plot.empty()) studies::require_plottable(files.plot);
    studies::check_fields(study);
    begin_work(pool, runs, request, host, fitting);
  }
  StudyReport report{studies::run_study(study, pool), {}, {}};
  if (!host.ranks.is_leader()) return {};

  report.table = studies::study_table(study, report.findings);
  if (!files.output.empty()) detail::write_file(files.output, studies::to_csv(report.table));
  if (!files.plot.empty()) studies::plot_study(files.plot, study, report.findings);
  if (files.checkpoint.empty()) pool.discard_file();
  report.remarks = describe_findings(study, report.findings, request.target);
  for (const Method& method : study.methods) {
    const std::string line = detail::unmet_claim(method);
    if (!line.empty()) report.remarks.push_back({line, true});
  }
  if (pool.reused > 0) {
    report.remarks.insert(
        report.remarks.begin(),
        {fmt::format("resumed with {} from {}", studies::counted(pool.reused, "finished run"),
                     detail::quote_path(runs))});
  }
  return report;
}

}  // namespace phistep::driver
