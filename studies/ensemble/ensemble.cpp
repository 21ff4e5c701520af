#include <phistep/studies/ensemble/ensemble.hpp>
#include <phistep/studies/machine.hpp>
#include <phistep/studies/simulation/stats.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace phistep::studies {

auto fields_of(Stored /*tag*/, Is<Snapshot> auto& s) {
  return std::tie(s.time, s.modes);
}

namespace {

/// The results that wait to be written take no more, unless one for each worker does.
constexpr double most_waiting_bytes = 256e6;

/// The result of a member as it crosses processes and rests on disk: a stored format.
Payload member_payload(const SimulationResult& result) {
  Encoder fields;
  fields.put(result.ending, result.time, result.error_estimate, result.failure,
             to_text(result.stats), result.warnings, result.snapshots, result.series.t);
  for (const TimeSeries::Column& column : result.series.columns) fields.put(column.values);
  Payload payload((fields.bytes().size() + sizeof(double) - 1) / sizeof(double));
  fields.bytes().copy(reinterpret_cast<char*>(payload.data()), fields.bytes().size());
  return payload;
}

SimulationResult to_member_result(const Payload& payload, const detail::Model& model) {
  Decoder fields(detail::bytes_of(std::span(payload)));
  SimulationResult result{.series = empty_series(model)};
  std::string stats;
  fields.get(result.ending, result.time, result.error_estimate, result.failure, stats,
             result.warnings, result.snapshots, result.series.t);
  for (TimeSeries::Column& column : result.series.columns) fields.get(column.values);
  result.stats = Statistics::parse(stats);
  return result;
}

/// What each member is to keep.
SimulationFiles kept_by_members(const SimulationFiles& files) {
  return {.samples = files.samples,
          .keeps_snapshots = !files.output.empty() || files.keeps_snapshots,
          .keeps_series = !files.series.empty() || !files.plot.empty() || files.keeps_series};
}

double result_bytes(const Ensemble& ensemble) {
  const auto& [model, options, goal] = ensemble.members[0];
  if (!kept_by_members(ensemble.files).keeps_snapshots) return 1;
  return static_cast<double>(options.snapshots + 1) *
         static_cast<double>(model.layout().unknowns()) * sizeof(Complex);
}

std::string key_of(const Member& member, const SimulationFiles& kept) {
  const auto& [model, options, goal] = member;
  return settings_text(model, options) +
         fmt::format("member={} {} {} {} {}; {}\n", goal.accuracy, goal.steps_open,
                     goal.method_open, options.check, kept.keeps_snapshots,
                     kept.keeps_series ? series_definition(model, kept) : "");
}

Task task_of(const Member& member, const SimulationFiles& kept, const RunPool& pool) {
  const auto run = [&] {
    try {
      Simulation simulation(member.model, member.options, kept, member.goal);
      const auto report =
          simulation.run({.interrupted = pool.interrupted, .progress = [](double) {}});
      if (!report) throw Interrupted{};
      return member_payload(*report);
    } catch (const InputError& error) {
      // Such as an initial value that is not finite for this value alone.
      return member_payload(
          SimulationResult{.failure = error.what(), .series = empty_series(member.model)});
    }
  };
  return {estimated_seconds(member.model, member.options), run};
}

void require_alike(const Ensemble& ensemble) {
  const detail::Model& first = ensemble.members[0].model;
  const auto kinds = [](const detail::Model& model) {
    std::vector<FieldKind> all;
    for (const detail::Field& field : output_fields(model)) all.push_back(field.kind);
    return all;
  };
  for (std::size_t i = 1; i < ensemble.members.size(); ++i) {
    const detail::Model& model = ensemble.members[i].model;
    const auto same_axis = [](const Axis& a, const Axis& b) {
      return a.lower == b.lower && a.upper == b.upper && a.points == b.points;
    };
    const char* difference = nullptr;
    if (!std::ranges::equal(model.grid().axes(), first.grid().axes(), same_axis)) {
      difference = "the grid";
    }
    if (model.shown(model.defaults.start) != first.shown(first.defaults.start) ||
        model.shown(model.defaults.end) != first.shown(first.defaults.end)) {
      difference = "the time interval";
    }
    if (kinds(model) != kinds(first)) {
      difference = "which fields are complex (see the key 'complex')";
    }
    if (difference == nullptr) continue;
    throw InputError(fmt::format("the members of {} share one file, but {} and {} differ in {}",
                                 first.spell("--sweep"), ensemble.label(0), ensemble.label(i),
                                 difference));
  }
}

void write_summaries(const Ensemble& ensemble, const EnsembleReport& report,
                     SolutionWriter* writer) {
  const SimulationFiles& files = ensemble.files;
  const auto& [model, options, goal] = ensemble.members[0];
  Annotations annotations{attributes_of(model, options, goal, ensemble.swept),
                          {{member_annotations[0], {}}, {member_annotations[1], {}}}};
  std::vector<TimeSeries> series;
  std::vector<std::string> labels;
  for (const SimulationResult& result : report.members) {
    annotations.of_members[0].values.push_back(result.error_estimate);
    annotations.of_members[1].values.push_back(result.time);
    series.push_back(result.series);
    labels.push_back(ensemble.label(labels.size()));
  }
  if (writer != nullptr) writer->commit(annotations);
  if (!files.stats.empty()) detail::write_file(files.stats, to_text(report.stats()));
  if (!files.series.empty()) write_series(files.series, series, ensemble.sweep());
  if (!files.plot.empty()) plot_series(files.plot, model.about.name, series, labels);
}

}  // namespace

MemberValues Ensemble::sweep() const {
  MemberValues all{swept, {}};
  for (const Member& member : members) {
    all.values.push_back(member.model.about.parameters.at(swept));
  }
  return all;
}

std::string Ensemble::label(std::size_t member) const {
  return fmt::format("{} = {:.10g}", swept, members[member].model.about.parameters.at(swept));
}

std::size_t check_ensemble(const Ensemble& ensemble, double bytes) {
  const auto& [model, options, goal] = ensemble.members[0];
  const SimulationFiles& files = ensemble.files;
  const auto refuse = [spell = model.spell](fmt::format_string<std::string, std::string> text,
                                            const char* other) {
    throw InputError(fmt::format(text, spell("--sweep"), spell(other)));
  };
  if (goal.points_open) refuse("the members of {} share one grid; give {}", "--points");
  if (!files.movie.empty()) refuse("{1} shows one run; leave out {0}", "--movie");
  if (!files.plot.empty() && model.recorded.measures.empty()) {
    refuse("with {}, {} draws [diagnostics] and [invariants], and the problem has none", "--plot");
  }
  if (!files.series.empty() &&
      std::ranges::count(model.recorded.measures, ensemble.swept, &detail::Measure::name) > 0) {
    throw InputError("two columns of the series would be named " + ensemble.swept);
  }
  require_alike(ensemble);
  detail::validate(options);
  // A result is copied on its way to the file.
  const double each =
      simulation_bytes(model, options, kept_by_members(files)) + 3 * result_bytes(ensemble);
  require_memory("one member", each, bytes,
                 6 * result_bytes(ensemble) > each ? "snapshots or points" : "points");
  return static_cast<std::size_t>(std::clamp((bytes - most_waiting_bytes) / each, 1.0, 1e9));
}

EnsembleReport run_ensemble(const Ensemble& ensemble, RunPool& pool,
                            const MemberListener& finished) {
  const Executor& executor = *pool.executor;
  const std::span<const Member> members = ensemble.members;
  const SimulationFiles kept = kept_by_members(ensemble.files);
  std::unique_ptr<SolutionWriter> writer;
  if (executor.is_leader() && !ensemble.files.output.empty()) {
    writer = make_solution_writer(ensemble.files.output,
                                  {members[0].model, members[0].options, ensemble.sweep()},
                                  detail::Streaming::at_once);
  }
  const std::size_t rounds =
      static_cast<std::size_t>(most_waiting_bytes / result_bytes(ensemble)) / executor.workers();
  const std::size_t batch = std::max<std::size_t>(rounds, 1) * executor.workers();
  EnsembleReport report;
  for (std::size_t first = 0; first < members.size(); first += batch) {
    std::vector<Payload> payloads(std::min(batch, members.size() - first));
    for (std::size_t i = 0; i < payloads.size(); ++i) {
      const Member& member = members[first + i];
      report.reused +=
          pool.load_or_queue(key_of(member, kept), task_of(member, kept, pool),
                             [&payloads, i](Payload found) { payloads[i] = std::move(found); })
              ? 1
              : 0;
    }
    pool.compute();
    for (std::size_t i = 0; i < payloads.size() && executor.is_leader(); ++i) {
      const Member& member = members[first + i];
      SimulationResult result = to_member_result(std::exchange(payloads[i], {}), member.model);
      if (writer) {
        detail::OutputFields fields(member.model);
        for_each_snapshot(member, result, [&](double t, std::span<const Complex> modes) {
          write_snapshot(writer.get(), member.model, t, modes, fields);
        });
      }
      if (finished) finished(first + i, result);
      result.snapshots = std::vector<Snapshot>();
      report.members.push_back(std::move(result));
    }
  }
  if (executor.is_leader()) write_summaries(ensemble, report, writer.get());
  return report;
}

void for_each_snapshot(const Member& member, const SimulationResult& result,
                       const std::function<void(double, std::span<const Complex>)>& take) {
  for (const auto& [time, modes] : result.snapshots) take(member.model.shown(time), modes);
  for (std::size_t i = result.snapshots.size(); i <= member.options.snapshots; ++i) {
    take(member.model.shown(detail::snapshot_time(member.options, i)),
         Vector(member.model.layout().unknowns(), NAN));
  }
}

Statistics EnsembleReport::stats() const {
  Statistics all = Statistics::array();
  for (const SimulationResult& member : members) all.push_back(member.stats);
  return all;
}

}  // namespace phistep::studies
