#pragma once

#include <phistep/problems/grid.hpp>
#include <phistep/problems/internal/recorded.hpp>
#include <phistep/studies/stability_map.hpp>

#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

// Each plot is a .png, .svg or .pdf file, by its suffix, and is written atomically.
// Titles, names and paths may hold any characters.
namespace phistep::studies {

/// Call it before computing. Throws InputError for an unknown suffix, and std::runtime_error if
/// `path` cannot be written or gnuplot is missing (saying what to install).
void require_plottable(const std::filesystem::path& path);

/// The kept modes of a solution at one time.
struct Snapshot {
  double time = 0;
  Vector modes;
};

/// The invariants and diagnostics of a run at some of its times.
struct TimeSeries {
  struct Column {
    std::string name;
    bool is_invariant;
    std::vector<double> values;
  };

  /// The user's.
  std::vector<double> t;
  std::vector<Column> columns;
};

struct PlotExtras {
  std::span<const detail::DerivedField> derived{};
  /// May be null.
  const TimeSeries* series = nullptr;
};

/// How many snapshots, the start included, plot_solution() can show on this grid. It is bounded so
/// that they take little memory.
std::size_t snapshots_to_plot(const detail::Layout& layout);

/// For each field: in 1-D, the field and its spectrum over time; in 2-D, and for a slice in 3-D,
/// the field at a few times and the last spectrum. There must be at least one snapshot, and their
/// times must increase. They should be about equally spaced, and are shown times `time_sign`.
void plot_solution(const std::filesystem::path& path, const std::string& title,
                   const detail::Layout& layout, std::span<const Snapshot> snapshots,
                   double time_sign = 1, const PlotExtras& extras = {});

/// The same columns of several runs.
void plot_series(const std::filesystem::path& path, const std::string& title,
                 std::span<const TimeSeries> runs, std::span<const std::string> labels);

/// The stability region and the amplification; a curve or a point where a range has one value.
void plot_stability(const std::filesystem::path& path, const StabilityMap& map);
/// The stability regions of one method, side by side in twos.
void plot_stability_regions(const std::filesystem::path& path, std::span<const StabilityMap> maps);

struct ErrorPoint {
  double step_size = 0;
  /// NaN for a run that blew up.
  double error = 0;
  double seconds = 0;
};

struct ErrorCurve {
  std::string method;
  /// The stabilizer, and whatever else tells the curves of one method apart. May be empty.
  std::string variant;
  std::vector<ErrorPoint> points;
  /// For a line of this slope; 0 for none.
  int order = 0;
};

/// Error against the step size, against seconds, or the two side by side.
enum class ErrorPlot { convergence, work_precision, both };

void plot_errors(const std::filesystem::path& path, const std::string& title,
                 std::span<const ErrorCurve> curves, ErrorPlot kind);

}  // namespace phistep::studies
