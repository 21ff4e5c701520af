#pragma once

#include <phistep/studies/plot/plots.hpp>

#include <nlohmann/json.hpp>

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

namespace phistep::studies {

/// The keys and values that --stats writes.
using Statistics = nlohmann::ordered_json;

/// What a simulation delivers, to the command, to a sweep and to Python alike.
struct SimulationResult {
  /// Files of finished members store these numbers.
  enum class Ending : std::uint64_t { completed, failed, inaccurate };

  Ending ending = Ending::failed;
  /// The user's t that was reached.
  double time = NAN;
  double error_estimate = NAN;
  /// Why the run has not completed, and what to try.
  std::string failure{};
  std::vector<std::string> warnings{};
  Statistics stats{};
  /// These two are empty unless SimulationFiles asks to keep them.
  std::vector<Snapshot> snapshots{};
  TimeSeries series{};
};

}  // namespace phistep::studies
