#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>

namespace phistep::studies {

/// What a simulation records. An empty path asks for nothing.
struct SimulationFiles {
  std::filesystem::path output;
  std::filesystem::path stats;
  std::filesystem::path plot;
  std::filesystem::path checkpoint;
  /// Between checkpoints. Without it, the interval follows the length of the run.
  std::optional<double> checkpoint_seconds;
  std::filesystem::path series{};
  std::filesystem::path movie{};
  /// The intervals between the rows of the series, and between the frames of the movie.
  std::optional<std::size_t> samples{};
  /// For the caller, in memory.
  bool keeps_snapshots = false;
  bool keeps_series = false;
};

}  // namespace phistep::studies
