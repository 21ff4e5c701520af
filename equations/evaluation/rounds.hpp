#pragma once

#include <phistep/equations/evaluation/transform_plan.hpp>
#include <phistep/spectral/tiled_transform.hpp>

#include <cstddef>
#include <vector>

namespace phistep::detail::equations {

/// One trip to the grid and back. Most equations need one; an operator on a product that enters a
/// further product needs another.
struct Round {
  std::vector<Synthesis> syntheses;
  std::vector<Analysis> analyses;
};

struct Schedule {
  std::vector<Round> rounds;
  /// For each array, whether it outlives its tile: it is steady, or a later round reads it.
  std::vector<bool> stored;
  spectral::Traffic traffic{};
};

/// Puts each transform in the first round that has what it needs. The plan's values, if it has
/// any, are computed in the last.
Schedule schedule_of(const TransformPlan& plan);

}  // namespace phistep::detail::equations
