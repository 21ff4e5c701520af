#pragma once

#include <phistep/studies/parallel/executor.hpp>
#include <phistep/studies/simulation/simulation.hpp>

#include <cmath>
#include <string>
#include <vector>

namespace phistep::studies {

/// One simulation, as it is asked for.
struct Member {
  detail::Model model;
  Options options;
  Goal goal;
};

/// What is left of one when it is over.
struct MemberResult {
  enum class Ending : std::uint64_t { completed, failed, inaccurate };

  Ending ending = Ending::failed;
  /// The user's t.
  double time = NAN;
  double error_estimate = NAN;
  /// Why it has not completed.
  std::string failure{};
  std::vector<std::string> warnings{};
  /// As JSON.
  std::string stats = "null";
  std::vector<Snapshot> snapshots{};
  TimeSeries series{};
};

/// Takes the snapshots and the series out of `simulation`.
MemberResult result_of(Simulation& simulation, const SimulationReport& report);

/// Files of finished members hold it, so it is a stored format.
Payload to_payload(const MemberResult& result);
MemberResult to_member_result(const Payload& payload, const detail::Model& model);

}  // namespace phistep::studies
