#pragma once

#include <phistep/studies/simulation/attempt.hpp>

#include <optional>

namespace phistep::studies {

/// Learns the method, the steps and the companion's grid for an error below `allowed` from pilot
/// runs, which are cheap: they have a coarser grid, or cover a short stretch of the interval.
/// `candidates` are on the grid of `model`, with the fewest steps worth trying and the most stable
/// first. Returns nothing if the errors do not fall with the steps. It takes a few seconds at most,
/// and proves nothing.
std::optional<Attempt> run_pilots(const detail::Model& model, const detail::RunOptions& request,
                                  double allowed, const std::vector<Attempt>& candidates);

}  // namespace phistep::studies
