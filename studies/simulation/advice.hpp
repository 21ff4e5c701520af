#pragma once

// What the error check has found, in the terms of the command line.

#include <phistep/studies/simulation/simulation.hpp>

#include <string>
#include <vector>

namespace phistep::studies {

/// Of a report whose own warnings are still those of the run.
std::vector<std::string> warnings_for(const SimulationReport& report);

/// Why a run has not completed, and what to try.
std::string failure_text(const SimulationReport& report);

/// Why the accuracy was not reached.
std::string shortfall_text(const SimulationReport& report);

}  // namespace phistep::studies
