#pragma once

// What the error check has found, with advice in terms of the user's options.

#include <phistep/studies/simulation/simulation.hpp>

#include <string>
#include <vector>

namespace phistep::studies {

/// The warnings about the run: what the check has measured or, without it, what the run suspects.
std::vector<std::string> warnings_for(const SimulationReport& report);

/// Why a run has not completed, and what to try.
std::string failure_text(const SimulationReport& report);

/// Why the accuracy was not reached.
std::string shortfall_text(const SimulationReport& report);

}  // namespace phistep::studies
