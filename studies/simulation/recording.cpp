#include <phistep/arrays/writing/csv.hpp>
#include <phistep/studies/files/checksum.hpp>
#include <phistep/studies/simulation/recording.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/vectors.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace phistep::studies {
namespace {

constexpr std::size_t usual_series_intervals = 200;
constexpr std::size_t usual_movie_intervals = 100;

bool has_diagnostics(const detail::Model& model) {
  return !std::ranges::all_of(model.recorded.measures, &detail::Measure::is_invariant);
}

/// A checkpoint holds it if there are diagnostics, so that --series can be added on resuming.
bool records_series(const detail::Model& model, const SimulationFiles& files) {
  if (model.recorded.measures.empty()) return false;
  return !files.series.empty() || files.keeps_series ||
         (has_diagnostics(model) && !(files.plot.empty() && files.checkpoint.empty()));
}

/// A checkpoint always holds them, so that --plot can be added on resuming.
bool records_plot(const SimulationFiles& files) {
  return !files.plot.empty() || !files.checkpoint.empty();
}

}  // namespace

void require_recordable(const detail::Model& model, const SimulationFiles& files) {
  if (!files.series.empty() && model.recorded.measures.empty()) {
    throw InputError(
        model.spell("--series") +
        " has nothing to write: give the problem file a line [diagnostics], and below it "
        "one such as peak = \"max(|u|)\"");
  }
  if (!files.plot.empty()) require_plottable(files.plot);
  if (!files.movie.empty()) require_filmable(files.movie);
  for (const std::filesystem::path& path : {files.output, files.stats, files.series}) {
    if (!path.empty()) detail::require_writable(path);
  }
}

TimeSeries empty_series(const detail::Model& model) {
  TimeSeries series;
  for (const detail::Measure& measure : model.recorded.measures) {
    series.columns.push_back({measure.name, measure.is_invariant, {}});
  }
  return series;
}

std::string series_definition(const detail::Model& model, const SimulationFiles& files) {
  std::string text = std::to_string(files.samples.value_or(usual_series_intervals));
  for (const detail::Measure& measure : model.recorded.measures) text += "; " + measure.definition;
  return text;
}

void write_series(const std::filesystem::path& path, std::span<const TimeSeries> runs,
                  const MemberValues& sweep) {
  std::vector<std::string> names{"t"};
  if (!sweep.values.empty()) names.insert(names.begin(), sweep.name);
  for (const TimeSeries::Column& column : runs[0].columns) names.push_back(column.name);
  CsvWriter csv(path, names);
  for (std::size_t run = 0; run < runs.size(); ++run) {
    for (std::size_t i = 0; i < runs[run].t.size(); ++i) {
      std::vector row{runs[run].t[i]};
      if (!sweep.values.empty()) row.insert(row.begin(), sweep.values[run]);
      for (const TimeSeries::Column& column : runs[run].columns) row.push_back(column.values[i]);
      csv.add_row(row);
    }
  }
  csv.commit();
}

Recording::Recording(const detail::Model& model, const detail::RunOptions& options,
                     const SimulationFiles& files, Checkpoint* checkpoint,
                     detail::Streaming streaming)
    : model_(model),
      options_(options),
      files_(files),
      checkpoint_(checkpoint),
      series_(empty_series(model)),
      movie_(model) {
  if (!files.output.empty() && ranks().is_leader()) {
    writer_ = make_solution_writer(files.output, {model, options}, streaming);
  }
  if (records_plot(files)) plot_pace_.emplace(snapshots_to_plot(model.layout()) - 1, options);
  const auto add_track = [&](SampleKind kind, std::size_t intervals,
                             const std::string& definition) {
    tracks_.push_back({kind, {intervals, options}, static_cast<double>(checksum(definition))});
  };
  if (records_series(model, files)) {
    for (const detail::Measure& measure : model.recorded.measures) {
      measures_.push_back(measure.make());
    }
    add_track(SampleKind::series, files.samples.value_or(usual_series_intervals),
              series_definition(model, files));
  }
  if (!files.movie.empty()) {
    const std::size_t intervals = files.samples.value_or(usual_movie_intervals);
    std::string definition = std::to_string(intervals);
    for (const detail::DerivedField& field : model.recorded.fields) {
      definition += "; " + field.definition;
    }
    add_track(SampleKind::movie, intervals, definition);
  }
}

double Recording::bytes(const detail::Model& model, const detail::RunOptions& options,
                        const SimulationFiles& files) {
  const auto count = [](std::size_t number) { return static_cast<double>(number); };
  double solutions = records_plot(files) ? count(snapshots_to_plot(model.layout())) : 0;
  if (files.keeps_snapshots) solutions += count(options.snapshots + 1);
  const bool has_values = !(files.output.empty() && files.plot.empty() && files.movie.empty());
  double total = sizeof(Complex) * solutions * count(model.layout().unknowns());
  if (has_values) {
    total += sizeof(Complex) * count((1 + output_fields(model).size()) * model.grid().points()) +
             model.recorded.field_bytes;
  }
  if (records_series(model, files)) total += model.recorded.measure_bytes;
  // A pixel is held as a number, and for gnuplot as a colour.
  const double frames = files.movie.empty() || !model.grid().ranks().is_leader()
                            ? 0
                            : count(files.samples.value_or(usual_movie_intervals) + 1);
  return total + frames * count(Movie(model).pixel_count()) * (sizeof(float) + 6);
}

bool Recording::is_finite(std::span<const Complex> modes) const {
  return std::isfinite(ranks().sum(detail::sum_of_squares(modes)));
}

detail::OutputFields& Recording::fields() {
  return fields_ ? *fields_ : fields_.emplace(model_);
}

void Recording::add_snapshot(double time, std::span<const Complex> modes) {
  keep_snapshot(time, modes);
  if (checkpoint_ != nullptr) checkpoint_->add(SampleKind::snapshot, time, modes);
  offer_to_tracks(time, modes);
}

double Recording::next_fraction() const {
  double next = plot_pace_ ? plot_pace_->next_fraction() : HUGE_VAL;
  for (const Track& track : tracks_) next = std::min(next, track.pace.next_fraction());
  return next;
}

void Recording::add_step(double time, std::span<const Complex> modes) {
  if (offer_to_plot(time, modes) && checkpoint_ != nullptr) {
    checkpoint_->add(SampleKind::frame, time, modes);
  }
  offer_to_tracks(time, modes);
}

void Recording::replay(SampleKind kind, double time, std::span<const Complex> numbers) {
  if (kind == SampleKind::snapshot || kind == SampleKind::frame) {
    if (numbers.size() != model_.layout().unknowns()) {
      checkpoint_->refuse("holds a solution of another size");
    }
    if (kind == SampleKind::snapshot) return keep_snapshot(time, numbers);
    offer_to_plot(time, numbers);
  }
  for (Track& track : tracks_) {
    const std::size_t size =
        kind == SampleKind::series ? measures_.size() : (movie_.pixel_count() + 1) / 2;
    if (track.kind == kind && numbers.size() == 1 + size && numbers[0] == track.signature) {
      keep_row(track, time, numbers);
    }
  }
}

void Recording::keep_snapshot(double time, std::span<const Complex> modes) {
  offer_to_plot(time, modes);
  if (!files_.output.empty()) {
    write_snapshot(writer_.get(), model_, model_.shown(time), modes, fields());
  }
  if (files_.keeps_snapshots) snapshots_.push_back({time, {modes.begin(), modes.end()}});
  ++snapshot_count_;
}

bool Recording::offer_to_plot(double time, std::span<const Complex> modes) {
  if (!plot_pace_ || !plot_pace_->wants(time) || !is_finite(modes)) {
    return false;
  }
  plot_pace_->take(time);
  plotted_.push_back({time, {modes.begin(), modes.end()}});
  return true;
}

void Recording::offer_to_tracks(double time, std::span<const Complex> modes) {
  for (Track& track : tracks_) {
    if (!track.pace.wants(time) || !is_finite(modes)) continue;
    Vector row{track.signature};
    if (track.kind == SampleKind::series) {
      for (const auto& measure : measures_) row.emplace_back(measure(model_.shown(time), modes));
    } else {
      std::vector<float> pixels = movie_.pixels_of(model_.shown(time), modes, fields());
      pixels.push_back(0);
      for (std::size_t i = 0; i + 1 < pixels.size(); i += 2) {
        row.emplace_back(pixels[i], pixels[i + 1]);
      }
    }
    keep_row(track, time, row);
    if (checkpoint_ != nullptr) checkpoint_->add(track.kind, time, row);
  }
}

void Recording::keep_row(Track& track, double time, std::span<const Complex> row) {
  track.pace.take(time);
  if (!track.first_time) track.first_time = time;
  row = row.subspan(1);
  if (track.kind == SampleKind::series) {
    series_.t.push_back(model_.shown(time));
    for (std::size_t i = 0; i < row.size(); ++i) series_.columns[i].values.push_back(row[i].real());
    return;
  }
  if (!ranks().is_leader()) return;
  std::vector<float> pixels(movie_.pixel_count());
  for (std::size_t i = 0; i < pixels.size(); ++i) {
    pixels[i] = static_cast<float>(i % 2 == 0 ? row[i / 2].real() : row[i / 2].imag());
  }
  movie_.add(model_.shown(time), std::move(pixels));
}

std::vector<std::string> Recording::warnings() const {
  std::vector<std::string> lines;
  for (const Track& track : tracks_) {
    const bool is_movie = track.kind == SampleKind::movie;
    const bool is_used =
        is_movie || !files_.series.empty() || !files_.plot.empty() || files_.keeps_series;
    if (!is_used || track.first_time == options_.start || checkpoint_ == nullptr) continue;
    lines.push_back(fmt::format(
        "the {} begins at t = {}: before the run was resumed, it was not recorded in this form",
        is_movie ? "movie" : "series",
        detail::brief(model_.shown(track.first_time.value_or(options_.end)))));
  }
  for (std::size_t i = 0; fields_ && i < model_.recorded.fields.size(); ++i) {
    if (const std::optional<double> t = fields_->undefined_at()[i]) {
      lines.push_back(fmt::format("the derived field {} is not finite, first at t = {}",
                                  model_.recorded.fields[i].field.name, detail::brief(*t)));
    }
  }
  for (const TimeSeries::Column& column : series_.columns) {
    const auto bad =
        std::ranges::find_if(column.values, [](double value) { return !std::isfinite(value); });
    if (bad == column.values.end()) continue;
    lines.push_back(fmt::format("{} in the series is not finite, first at t = {}", column.name,
                                detail::brief(series_.t[bad - column.values.begin()])));
  }
  return lines;
}

void Recording::write_output(const Annotations& annotations) {
  if (writer_) writer_->commit(annotations);
}

void Recording::write_views(const std::string& title) const {
  if (!files_.series.empty() && ranks().is_leader()) write_series(files_.series, {&series_, 1});
  if (!files_.plot.empty()) {
    const bool shows_series =
        !series_.t.empty() && (has_diagnostics(model_) || !files_.series.empty());
    plot_solution(files_.plot, title, model_.layout(), plotted_, model_.dynamics.time_sign(),
                  {model_.recorded.fields, shows_series ? &series_ : nullptr});
  }
  if (!files_.movie.empty() && ranks().is_leader()) movie_.write(files_.movie, model_.about.name);
}

}  // namespace phistep::studies
