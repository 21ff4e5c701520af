#include <phistep/driver/detail/arguments_of.hpp>
#include <phistep/driver/internal/findings_text.hpp>
#include <phistep/driver/internal/study_request.hpp>
#include <phistep/driver/internal/values.hpp>
#include <phistep/studies/convergence/results.hpp>
#include <phistep/studies/machine.hpp>

#include <algorithm>

namespace phistep {
namespace {

struct StudyStopped {};

/// The runs of a study have no listener, so their N asks.
void make_interruptible(detail::Model& model, const std::function<bool()>& interrupted) {
  model.make_nonlinear = [make = model.make_nonlinear, &interrupted]() -> Nonlinear {
    return [nonlinear = make(), &interrupted](double t, std::span<const Complex> y,
                                              std::span<Complex> out) {
      if (interrupted()) throw StudyStopped{};
      nonlinear(t, y, out);
    };
  };
}

}  // namespace

std::optional<ConvergenceTable> converge_problem(const Request& request) try {
  const driver::Arguments arguments = driver::arguments_of(request, driver::converge_options());
  studies::Study study = driver::chosen_study(arguments);
  const std::optional<double> target = driver::chosen_target(arguments);
  const std::size_t fitting = studies::check_study(study, studies::available_bytes());
  const driver::StudyFiles files = driver::study_files(arguments, study.problems.front(), {});
  studies::check_fields(study);
  for (detail::Model& model : study.problems) {
    if (request.interrupted) make_interruptible(model, request.interrupted);
  }

  const auto executor = studies::make_thread_executor(
      static_cast<unsigned>(std::min<std::size_t>(driver::job_count(arguments), fitting)));
  executor->progress = driver::progress_of(request);
  const auto store = files.runs.empty() ? nullptr : std::make_unique<studies::RunStore>(files.runs);
  studies::RunPool pool(*executor, store.get());
  const std::vector<studies::Findings> findings = studies::run_study(study, pool);

  const studies::Table table = studies::study_table(study, findings);
  if (!files.table.empty()) detail::write_file(files.table, studies::to_csv(table));
  if (!files.plot.empty()) studies::plot_study(files.plot, study, findings);
  if (store && !arguments.has("--checkpoint")) store->discard();
  ConvergenceTable result{table.columns, table.rows, {}, study.problems.front().warnings()};
  for (driver::Remark& remark : driver::describe_findings(study, findings, target)) {
    (remark.is_warning ? result.warnings : result.summary).push_back(std::move(remark.line));
  }
  return result;
} catch (const StudyStopped&) {
  return {};
}

}  // namespace phistep
