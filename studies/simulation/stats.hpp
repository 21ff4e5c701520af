#pragma once

#include <phistep/studies/simulation/simulation.hpp>

#include <string>

namespace phistep::studies {

Statistics statistics_of(const SimulationReport& report);
/// The JSON that --stats writes.
std::string to_text(const Statistics& stats);

/// The problem and the settings as they were asked for, without the parameter `swept`.
std::vector<Attribute> attributes_of(const detail::Model& problem,
                                     const detail::RunOptions& options, const Goal& goal,
                                     const std::string& swept = "");
/// The problem and the settings as they were resolved, with the outcome and its error.
std::vector<Attribute> attributes_of(const SimulationReport& report);

}  // namespace phistep::studies
