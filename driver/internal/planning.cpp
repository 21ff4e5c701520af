#include <phistep/driver/internal/paths.hpp>
#include <phistep/driver/internal/planning.hpp>
#include <phistep/studies/machine.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace phistep::driver {
namespace {

/// The problem, with its defaults moved to the requested end at their own step size.
detail::Model load(const TypedRequest& request, const ProblemSettings& settings) {
  detail::LoadOptions loading = request.loading;
  loading.may_choose_points = request.accuracy > 0;
  detail::Model model = detail::load_model(request.problem, settings, loading);
  if (!request.end) return model;
  detail::RunOptions& defaults = model.defaults;
  const double end = model.dynamics.time_sign() * *request.end;
  if (end <= defaults.start) {
    throw InputError(fmt::format("{} must lie {} the start time {}, not at {}",
                                 model.spell("--end"),
                                 model.dynamics.time_sign() > 0 ? "after" : "before",
                                 model.shown(defaults.start), model.shown(end)));
  }
  if (defaults.steps > 0 && end != defaults.end) {
    defaults.step_size = (defaults.end - defaults.start) / static_cast<double>(defaults.steps);
    defaults.steps = 0;
  }
  defaults.end = end;
  return model;
}

/// One model for each distinct value of the sweep, or else the one model.
std::vector<detail::Model> load_all(const TypedRequest& request) {
  if (request.swept.empty()) return {load(request, request.settings)};
  const detail::Spelling spell = request.loading.spell;
  if (request.settings.parameters.contains(request.swept)) {
    throw InputError(fmt::format("{} and {} both give {}", spell("--set"), spell("--sweep"),
                                 detail::quote(request.swept)));
  }
  // The model and the statistics of a small problem take this much; the runs are counted later.
  constexpr double bytes_per_value = 40e3;
  studies::require_memory(fmt::format("a sweep of {} values", request.sweep.size()),
                          bytes_per_value * static_cast<double>(request.sweep.size()),
                          studies::available_bytes(), "values");
  ProblemSettings settings = request.settings;
  std::vector<detail::Model> models;
  std::set<double> seen;
  for (const double value : request.sweep) {
    settings.parameters[request.swept] = value;
    if (seen.insert(value).second) models.push_back(load(request, settings));
  }
  return models;
}

/// Returns whether the request sets the steps.
bool require_one_step_rule(const TypedRequest& request) {
  const detail::Spelling spell = request.loading.spell;
  std::vector<std::string> given;
  if (!request.steps.empty()) given.push_back(spell("--steps"));
  if (request.step_size > 0) given.push_back(spell("--dt"));
  if (request.tolerance > 0) given.push_back(spell("--tol"));
  if (given.size() > 1) {
    throw InputError(
        fmt::format("{} and {} both set the step; give one of them", given[0], given[1]));
  }
  if (request.accuracy == 0) return !given.empty();
  const std::string accuracy = spell("--accuracy");
  if (request.accuracy >= 1) {
    throw InputError(fmt::format("{} is a relative error and must be below 1, not {}", accuracy,
                                 request.accuracy));
  }
  if (!given.empty()) {
    throw InputError(accuracy + " chooses the steps itself; leave out " + given[0]);
  }
  if (!request.check) {
    throw InputError(accuracy + " needs the check; leave out " + spell("--check", "off"));
  }
  return false;
}

studies::Member member_of(const TypedRequest& request, const detail::Model& model,
                          bool sets_steps) {
  detail::RunOptions options = model.defaults;
  if (!request.methods.empty()) options.method = request.methods[0];
  if (!request.stabilizers.empty()) options.stabilizer = request.stabilizers[0];
  if (sets_steps) {
    options.steps = request.steps.empty() ? 0 : request.steps[0];
    options.step_size = request.step_size;
    options.tolerance = request.tolerance;
  }
  options.snapshots = request.snapshots;
  options.threads = request.swept.empty() ? request.job_count() : 1;
  options.check = request.check;
  if (request.accuracy == 0) {
    return {model, options, {.steps_open = model.open.steps && !sets_steps}};
  }
  return {
      model,
      options,
      {request.accuracy, true, model.open.method && request.methods.empty(), model.open.points}};
}

studies::SimulationFiles files_of(const TypedRequest& request, const detail::Model& model) {
  const detail::Spelling spell = model.spell;
  studies::SimulationFiles files = request.files;
  require_format(files.output, DataFormats::any, spell("--output"));
  require_format(files.series, DataFormats::csv, spell("--series"));
  const bool sweeps = !request.swept.empty();
  const std::string checkpoint = spell("--checkpoint");
  if (files.checkpoint_seconds && (sweeps || files.checkpoint.empty())) {
    const std::string every = spell("--checkpoint-every");
    throw InputError(sweeps ? spell("--sweep") +
                                  " saves each member when it is finished; leave out " + every
                            : every + " needs " + checkpoint);
  }
  if (sweeps) {
    files.checkpoint =
        finished_runs_path(files.checkpoint, files.output.empty() ? files.series : files.output);
  }
  std::vector<FileUse> uses{
      {spell("--output"), files.output},
      {spell("--stats"), files.stats},
      {spell("--plot"), files.plot},
      {spell("--series"), files.series},
      {spell("--movie"), files.movie},
      {sweeps ? "the file of finished members" : checkpoint, files.checkpoint}};
  if (!files.checkpoint.empty() && !sweeps) {
    uses.push_back(
        {"the snapshots of " + checkpoint, studies::Checkpoint::journal_path(files.checkpoint)});
  }
  require_distinct(uses, input_files(model, request.methods));
  return files;
}

}  // namespace

studies::Ensemble plan_solve(const TypedRequest& request) {
  const bool sets_steps = require_one_step_rule(request);
  std::vector<double> sorted = request.sweep;
  std::ranges::sort(sorted);
  if (const auto twice = std::ranges::adjacent_find(sorted); twice != sorted.end()) {
    throw InputError(fmt::format("{} gives {} = {} more than once",
                                 request.loading.spell("--sweep"), request.swept, *twice));
  }
  studies::Ensemble ensemble{request.swept, {}, {}};
  for (const detail::Model& model : load_all(request)) {
    ensemble.members.push_back(member_of(request, model, sets_steps));
  }
  ensemble.files = files_of(request, ensemble.members[0].model);
  return ensemble;
}

studies::Study plan_study(const TypedRequest& request) {
  studies::Study study{load_all(request), request.swept, request.methods, request.stabilizers,
                       request.steps};
  const detail::RunOptions& defaults = study.problems.front().defaults;
  if (study.methods.empty()) study.methods = {defaults.method};
  if (study.stabilizers.empty()) study.stabilizers = {defaults.stabilizer};
  if (study.steps.empty()) study.steps = studies::default_step_counts(defaults);
  std::ranges::sort(study.steps);
  return study;
}

}  // namespace phistep::driver
