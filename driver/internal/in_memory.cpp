#include <phistep/driver/internal/in_memory.hpp>
#include <phistep/studies/machine.hpp>

#include <algorithm>
#include <cmath>

namespace phistep::driver {
namespace {

using studies::SimulationResult;

/// Refuses a run whose arrays would not fit, before any work is done.
void require_room_for_arrays(const detail::Model& model, std::size_t snapshots,
                             std::size_t members) {
  double doubles = 0;
  for (const auto& [name, kind] : output_fields(model)) {
    doubles += kind == FieldKind::complex ? 2 : 1;
  }
  doubles *= static_cast<double>(model.grid().points()) * static_cast<double>(snapshots + 1) *
             static_cast<double>(members);
  studies::require_memory("the result", doubles * sizeof(double), studies::available_bytes(),
                          members > 1 ? "snapshots, points or values" : "snapshots or points");
}

/// A solution with its axes and with empty fields, for the first `snapshots` snapshots.
Solution empty_solution(const studies::Ensemble& ensemble, const detail::Model& model,
                        std::size_t snapshots) {
  Solution solution{.notes = model.notes()};
  if (!ensemble.swept.empty()) {
    solution.axes.push_back(
        {ensemble.swept, {ensemble.members.size()}, false, ensemble.sweep().values});
  }
  solution.axes.push_back({"t", {snapshots}});
  for (std::size_t i = 0; i < snapshots; ++i) {
    solution.axes.back().values.push_back(
        model.shown(detail::snapshot_time(ensemble.members[0].options, i)));
  }
  const detail::spectral::Grid& grid = model.grid();
  for (std::size_t axis = 0; axis < grid.axes().size(); ++axis) {
    solution.axes.push_back({{detail::spectral::axis_names.at(axis)},
                             {grid.axes()[axis].points},
                             false,
                             grid.coordinates(axis)});
  }
  std::vector<std::size_t> shape;
  std::size_t count = 1;
  for (const Solution::Array& axis : solution.axes) count *= shape.emplace_back(axis.values.size());
  for (const auto& [name, kind] : output_fields(model)) {
    solution.fields.push_back({name, shape, kind == FieldKind::complex});
    solution.fields.back().values.reserve(kind == FieldKind::complex ? 2 * count : count);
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

std::vector<Solution::Array> series_arrays(std::span<const SimulationResult> members,
                                           bool is_ensemble) {
  const std::vector<studies::TimeSeries::Column>& columns = members[0].series.columns;
  if (columns.empty()) return {};
  std::size_t rows = 0;
  for (const SimulationResult& member : members) rows = std::max(rows, member.series.t.size());
  const std::vector<std::size_t> shape =
      is_ensemble ? std::vector{members.size(), rows} : std::vector{rows};
  std::vector<Solution::Array> arrays;
  for (std::size_t column = 0; column <= columns.size(); ++column) {
    Solution::Array& array =
        arrays.emplace_back(Solution::Array{column == 0 ? "t" : columns[column - 1].name, shape});
    for (const SimulationResult& member : members) {
      const std::vector<double>& values =
          column == 0 ? member.series.t : member.series.columns[column - 1].values;
      array.values.insert(array.values.end(), values.begin(), values.end());
      array.values.resize(array.values.size() + rows - values.size(), NAN);
    }
  }
  return arrays;
}

Solution solve_one(const studies::Ensemble& asked, const Host& host, studies::Statistics& stats) {
  const auto& [model, options, goal] = asked.members[0];
  studies::Simulation simulation(model, options, asked.files, goal);
  auto report = simulation.run({.interrupted = host.interrupted, .progress = host.progress});
  if (!report) throw studies::Interrupted{};
  simulation.write_files(*report);

  // The search may have gone on to a finer grid.
  require_room_for_arrays(report->problem, options.snapshots, 1);
  Solution solution = empty_solution(asked, report->problem, report->snapshots.size());
  detail::OutputFields fields(report->problem);
  for (studies::Snapshot& snapshot : report->snapshots) {
    add_snapshot(solution, fields, model.shown(snapshot.time), std::exchange(snapshot.modes, {}));
  }
  const SimulationResult& result = *report;
  solution.series = series_arrays({&result, 1}, false);
  solution.warnings = result.warnings;
  solution.failure = result.failure;
  stats = result.stats;
  return solution;
}

}  // namespace

Solution solve_in_memory(const TypedRequest& request, const Host& host,
                         studies::Statistics& stats) {
  studies::Ensemble ensemble = plan_solve(request);
  ensemble.files.keeps_snapshots = ensemble.files.keeps_series = true;
  const detail::Model& first = ensemble.members[0].model;
  require_room_for_arrays(first, request.snapshots, ensemble.members.size());
  if (ensemble.swept.empty()) return solve_one(ensemble, host, stats);

  Solution solution = empty_solution(ensemble, first, request.snapshots + 1);
  const auto report =
      run_sweep(ensemble, request, host, [&](std::size_t index, const SimulationResult& result) {
        const studies::Member& member = ensemble.members[index];
        detail::OutputFields fields(member.model);
        for_each_snapshot(member, result, [&](double t, std::span<const Complex> modes) {
          add_snapshot(solution, fields, t, modes);
        });
      });
  solution.series = series_arrays(report.members, true);
  solution.warnings = member_warnings(ensemble, report);
  stats = report.stats();
  return solution;
}

ConvergenceTable converge_in_memory(const TypedRequest& request, const Host& host) {
  const studies::Study study = plan_study(request);
  const StudyReport report = run_converge(study, request, host).value();
  ConvergenceTable result{report.table.columns, report.table.rows, {}, problem_warnings(study)};
  for (const auto& [line, is_warning] : report.remarks) {
    (is_warning ? result.warnings : result.summary).push_back(line);
  }
  return result;
}

}  // namespace phistep::driver
