#pragma once

#include <phistep/studies/simulation/simulation.hpp>

#include <string>

namespace phistep::studies {

/// What `solve --stats` writes.
std::string stats_json(const SimulationReport& report);

/// The problem and the settings as they were asked for, without the parameter `swept`.
std::vector<Attribute> attributes_of(const detail::Model& problem, const Options& options,
                                     const Goal& goal, const std::string& swept = "");
/// The same as they were resolved, with the outcome and its error.
std::vector<Attribute> attributes_of(const SimulationReport& report);

}  // namespace phistep::studies
