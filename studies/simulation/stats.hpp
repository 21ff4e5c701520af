#pragma once

#include <phistep/studies/simulation/simulation.hpp>

#include <string>

namespace phistep::studies {

/// What `solve --stats` writes.
std::string stats_json(const SimulationReport& report);

}  // namespace phistep::studies
