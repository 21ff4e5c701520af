#pragma once

#include <phistep/studies/simulation/simulation.hpp>

#include <functional>
#include <string>

namespace phistep::cli {

/// What `solve` says on its way.
class SolveReporter {
 public:
  /// Announces the problem and the first attempt. `simulation` must outlive this.
  SolveReporter(const studies::Simulation& simulation, const studies::Goal& goal);

  /// It must not outlive this.
  studies::SimulationListener listener(std::function<bool()> interrupted);
  void summarize(const studies::SimulationReport& report) const;

 private:
  void announce_attempt(const std::string& lead, double seconds);

  const studies::Simulation& simulation_;
  studies::Goal goal_;
  /// The stabilizer with which the present attempt began.
  std::string first_stabilizer_;
  /// The settings that were last announced.
  std::string last_attempt_;
};

/// The last lines: the error, and the warnings or why the run has failed.
void say_error(const studies::SimulationReport& report);

}  // namespace phistep::cli
