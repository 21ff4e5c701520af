#pragma once

#include <phistep/studies/plot/movie.hpp>
#include <phistep/studies/plot/plots.hpp>
#include <phistep/studies/simulation/checkpoint.hpp>
#include <phistep/studies/simulation/files.hpp>
#include <phistep/studies/simulation/pace.hpp>
#include <phistep/studies/simulation/solution_writer.hpp>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace phistep::studies {

/// Throws at once if one of the files could not be made.
void require_recordable(const detail::Model& model, const SimulationFiles& files);

/// The columns of the series, without any row.
TimeSeries empty_series(const detail::Model& model);
/// Differs whenever the formulas or the sampling of the series do.
std::string series_definition(const detail::Model& model, const SimulationFiles& files);
/// Writes CSV. A `sweep` with values adds a first column.
void write_series(const std::filesystem::path& path, std::span<const TimeSeries> runs,
                  const MemberValues& sweep = {});

/// What one attempt records on its way: the snapshots, the solutions for the plot, the series and
/// the frames of the movie. It passes each to the checkpoint, if there is one.
class Recording {
 public:
  /// The arguments must outlive it.
  Recording(const detail::Model& model, const detail::RunOptions& options,
            const SimulationFiles& files, Checkpoint* checkpoint, detail::Streaming streaming);

  static double bytes(const detail::Model& model, const detail::RunOptions& options,
                      const SimulationFiles& files);

  void add_snapshot(double time, std::span<const Complex> modes);
  /// The fraction of the run from which on add_step() is to be called; infinite if never.
  double next_fraction() const;
  void add_step(double time, std::span<const Complex> modes);
  /// Takes a sample back from the checkpoint.
  void replay(SampleKind kind, double time, std::span<const Complex> numbers);

  std::size_t snapshot_count() const { return snapshot_count_; }
  /// These two are empty unless SimulationFiles asks to keep them.
  std::vector<Snapshot>& snapshots() { return snapshots_; }
  TimeSeries& series() { return series_; }
  /// Warns if the series or the movie lacks what came before resuming, or if something recorded is
  /// not finite.
  std::vector<std::string> warnings() const;

  void write_output(const Annotations& annotations);
  /// The series, the plot and the movie.
  void write_views(const std::string& title) const;

 private:
  /// Rows of numbers that are sampled along the run. Those that a checkpoint holds count only if
  /// they have the same signature.
  struct Track {
    SampleKind kind;
    Pace pace;
    double signature;
    std::optional<double> first_time{};
  };

  const detail::Ranks& ranks() const { return model_.grid().ranks(); }
  bool is_finite(std::span<const Complex> modes) const;
  void keep_snapshot(double time, std::span<const Complex> modes);
  bool offer_to_plot(double time, std::span<const Complex> modes);
  void offer_to_tracks(double time, std::span<const Complex> modes);
  void keep_row(Track& track, double time, std::span<const Complex> row);
  detail::OutputFields& fields();

  const detail::Model& model_;
  const detail::RunOptions& options_;
  const SimulationFiles& files_;
  Checkpoint* checkpoint_;
  std::optional<detail::OutputFields> fields_;
  std::unique_ptr<SolutionWriter> writer_;
  std::size_t snapshot_count_ = 0;
  std::vector<Snapshot> snapshots_;

  std::optional<Pace> plot_pace_;
  std::vector<Snapshot> plotted_;
  std::vector<Track> tracks_;
  std::vector<detail::Sampler<double>> measures_;
  TimeSeries series_;
  Movie movie_;
};

}  // namespace phistep::studies
