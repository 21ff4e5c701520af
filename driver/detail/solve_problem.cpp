#include <phistep/driver/detail/arguments_of.hpp>
#include <phistep/driver/internal/solve_request.hpp>
#include <phistep/driver/internal/values.hpp>
#include <phistep/studies/machine.hpp>

#include <algorithm>
#include <cmath>

namespace phistep {
namespace {

using studies::MemberResult;

/// With axes and empty fields. `leading` are the axes before the coordinates.
Solution empty_solution(const detail::Model& model, std::vector<Solution::Array> leading) {
  Solution solution{.axes = std::move(leading)};
  if (model.notes) solution.notes = model.notes();
  const detail::spectral::Grid& grid = model.grid();
  for (std::size_t axis = 0; axis < grid.axes().size(); ++axis) {
    solution.axes.push_back({{detail::spectral::axis_names.at(axis)},
                             {grid.axes()[axis].points},
                             false,
                             grid.coordinates(axis)});
  }
  std::vector<std::size_t> shape;
  double count = 1;
  for (const Solution::Array& axis : solution.axes) {
    shape.push_back(axis.values.size());
    count *= static_cast<double>(shape.back());
  }
  double doubles = 0;
  for (const auto& [name, kind] : output_fields(model)) {
    solution.fields.push_back({name, shape, kind == FieldKind::complex});
    doubles += kind == FieldKind::complex ? 2 * count : count;
  }
  studies::require_memory("the arrays of all snapshots", doubles * sizeof(double),
                          studies::available_bytes());
  for (Solution::Array& field : solution.fields) {
    field.values.reserve(static_cast<std::size_t>(count) * (field.is_complex ? 2 : 1));
  }
  return solution;
}

void add_snapshot(Solution& solution, detail::OutputFields& fields, double t,
                  std::span<const Complex> modes) {
  for (std::size_t field = 0; field < solution.fields.size(); ++field) {
    const std::span<const double> parts = fields.parts(t, modes, field);
    solution.fields[field].values.insert(solution.fields[field].values.end(), parts.begin(),
                                         parts.end());
  }
}

std::vector<Solution::Array> series_arrays(std::span<const MemberResult> members,
                                           bool is_ensemble) {
  const std::vector<studies::TimeSeries::Column>& columns = members[0].series.columns;
  if (columns.empty()) return {};
  std::size_t rows = 0;
  for (const MemberResult& member : members) rows = std::max(rows, member.series.t.size());
  const std::vector<std::size_t> shape =
      is_ensemble ? std::vector{members.size(), rows} : std::vector{rows};
  std::vector<Solution::Array> arrays;
  for (std::size_t column = 0; column <= columns.size(); ++column) {
    Solution::Array& array =
        arrays.emplace_back(Solution::Array{column == 0 ? "t" : columns[column - 1].name, shape});
    for (const MemberResult& member : members) {
      const std::vector<double>& values =
          column == 0 ? member.series.t : member.series.columns[column - 1].values;
      array.values.insert(array.values.end(), values.begin(), values.end());
      array.values.resize(array.values.size() + rows - values.size(), NAN);
    }
  }
  return arrays;
}

std::optional<Solution> solve_one(const studies::Ensemble& asked, const Request& request) {
  const auto& [model, options, goal] = asked.members[0];
  studies::Simulation simulation(model, options, asked.files, goal);
  const auto report = simulation.run(
      {.interrupted = request.interrupted, .progress = driver::progress_of(request)});
  if (!report) return {};
  simulation.write_files(*report);
  MemberResult result = studies::result_of(simulation, *report);

  Solution::Array times{"t", {result.snapshots.size()}};
  for (const studies::Snapshot& snapshot : result.snapshots) {
    times.values.push_back(model.shown(snapshot.time));
  }
  Solution solution = empty_solution(report->problem, {times});
  detail::OutputFields fields(report->problem);
  for (studies::Snapshot& snapshot : result.snapshots) {
    add_snapshot(solution, fields, model.shown(snapshot.time), std::exchange(snapshot.modes, {}));
  }
  solution.series = series_arrays({&result, 1}, false);
  solution.stats = result.stats;
  solution.warnings = result.warnings;
  solution.failure = result.failure;
  return solution;
}

std::optional<Solution> solve_all(const studies::Ensemble& ensemble,
                                  const driver::Arguments& arguments, const Request& request) {
  const std::size_t fitting = studies::check_ensemble(ensemble, studies::available_bytes());
  const auto& [model, options, goal] = ensemble.members[0];
  Solution::Array times{"t", {options.snapshots + 1}};
  for (std::size_t i = 0; i <= options.snapshots; ++i) {
    times.values.push_back(model.shown(detail::snapshot_time(options, i)));
  }
  Solution solution = empty_solution(
      model, {{ensemble.swept, {ensemble.members.size()}, false, ensemble.sweep().values}, times});

  const auto store = driver::open_member_store(ensemble);
  const auto executor = studies::make_thread_executor(
      static_cast<unsigned>(std::min<std::size_t>(driver::job_count(arguments), fitting)));
  executor->progress = driver::progress_of(request);
  const auto keep = [&](std::size_t index, const MemberResult& result) {
    const studies::Member& member = ensemble.members[index];
    detail::OutputFields fields(member.model);
    for_each_snapshot(member, result, [&](double t, std::span<const Complex> modes) {
      add_snapshot(solution, fields, t, modes);
    });
  };
  const auto report =
      studies::run_ensemble(ensemble, *executor, store.get(), {keep, request.interrupted});
  if (!report) return {};
  if (store && !arguments.has("--checkpoint")) store->discard();
  solution.series = series_arrays(report->members, true);
  solution.stats = studies::stats_json(report->members);
  solution.warnings = driver::member_warnings(ensemble, *report);
  return solution;
}

}  // namespace

std::optional<Solution> solve_problem(const Request& request) {
  const driver::Arguments arguments = driver::arguments_of(request, driver::solve_options());
  studies::Ensemble asked = driver::solve_request(arguments);
  asked.files.keeps_snapshots = asked.files.keeps_series = true;
  return asked.swept.empty() ? solve_one(asked, request) : solve_all(asked, arguments, request);
}

std::vector<std::string> all_problem_names() {
  return detail::model_names();
}

}  // namespace phistep
