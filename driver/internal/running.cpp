#include <phistep/driver/internal/paths.hpp>
#include <phistep/driver/internal/running.hpp>
#include <phistep/studies/machine.hpp>
#include <phistep/studies/progress.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace phistep::driver {
namespace {

struct StudyStopped {};

/// The executor and the finished runs of one piece of work.
class Workers {
 public:
  /// No more than `fitting` runs fit in memory at once. On the leader, `accept` refuses bad input.
  Workers(const TypedRequest& request, const Host& host, std::size_t fitting,
          const std::filesystem::path& finished_runs, const std::function<void()>& accept)
      : executor(host.make_executor(
            static_cast<unsigned>(std::min<std::size_t>(request.job_count(), fitting)))),
        keeps_runs_(!request.files.checkpoint.empty()) {
    executor->progress = host.progress;
    if (!host.ranks.is_leader()) return;
    accept();
    if (!finished_runs.empty()) store = std::make_unique<studies::RunStore>(finished_runs);
    if (!host.starting) return;
    const bool short_of_memory = fitting < request.job_count() && executor->workers() == fitting;
    host.starting(fmt::format("{} at a time{}", executor->workers(),
                              short_of_memory ? ", as no more fit in memory" : ""));
  }

  /// Call it once the outputs are written.
  void drop_finished_runs() const {
    if (store && !keeps_runs_) store->discard();
  }

  std::unique_ptr<studies::Executor> executor;
  /// Null if the runs are not stored.
  std::unique_ptr<studies::RunStore> store;

 private:
  bool keeps_runs_;
};

}  // namespace

std::optional<studies::EnsembleReport> run_sweep(
    const studies::Ensemble& ensemble, const TypedRequest& request, const Host& host,
    const decltype(studies::EnsembleListener::finished)& finished) {
  const Workers workers(
      request, host,
      studies::check_ensemble(ensemble, studies::available_bytes(host.ranks.on_this_machine())),
      ensemble.files.checkpoint,
      [&] { studies::require_recordable(ensemble.members[0].model, ensemble.files); });
  auto report = studies::run_ensemble(ensemble, *workers.executor, workers.store.get(),
                                      {finished, host.interrupted});
  if (report) workers.drop_finished_runs();
  return report;
}

std::vector<std::string> member_warnings(const studies::Ensemble& ensemble,
                                         const studies::EnsembleReport& report) {
  std::vector<std::string> common = report.members[0].warnings;
  for (const studies::SimulationResult& member : report.members) {
    std::erase_if(common, [&](const std::string& line) {
      return std::ranges::count(member.warnings, line) == 0;
    });
  }
  std::vector<std::string> lines = common;
  for (std::size_t index = 0; index < report.members.size(); ++index) {
    const studies::SimulationResult& member = report.members[index];
    for (const std::string& warning : member.warnings) {
      if (std::ranges::count(common, warning) == 0)
        lines.push_back(ensemble.label(index) + ": " + warning);
    }
    if (!member.failure.empty()) lines.push_back(ensemble.label(index) + ": " + member.failure);
  }
  return lines;
}

std::optional<StudyReport> run_converge(const studies::Study& study, const TypedRequest& request,
                                        const Host& host) try {
  const studies::SimulationFiles& files = request.files;
  const std::filesystem::path runs = finished_runs_path(files.checkpoint, files.output);
  const auto accept = [&] {
    const detail::Model& problem = study.problems.front();
    require_format(files.output, DataFormats::csv, problem.spell("--output"));
    require_distinct({{"the table", files.output},
                      {problem.spell("--plot"), files.plot},
                      {"the file of finished runs", runs}},
                     problem.about.files);
    if (!files.output.empty()) detail::require_writable(files.output);
    if (!files.plot.empty()) studies::require_plottable(files.plot);
    studies::check_fields(study);
  };
  const Workers workers(
      request, host,
      studies::check_study(study, studies::available_bytes(host.ranks.on_this_machine())), runs,
      accept);
  studies::RunPool pool(*workers.executor, workers.store.get(), [&] {
    if (host.interrupted && host.interrupted()) throw StudyStopped{};
  });
  StudyReport report{studies::run_study(study, pool), {}, {}};
  if (!host.ranks.is_leader()) return {};

  report.table = studies::study_table(study, report.findings);
  if (!files.output.empty()) detail::write_file(files.output, studies::to_csv(report.table));
  if (!files.plot.empty()) studies::plot_study(files.plot, study, report.findings);
  workers.drop_finished_runs();
  report.remarks = describe_findings(study, report.findings, request.target);
  if (pool.reused() > 0) {
    report.remarks.insert(
        report.remarks.begin(),
        {fmt::format("resumed with {} from {}", studies::counted(pool.reused(), "finished run"),
                     detail::quote_path(runs))});
  }
  return report;
} catch (const StudyStopped&) {
  return {};
}

}  // namespace phistep::driver
