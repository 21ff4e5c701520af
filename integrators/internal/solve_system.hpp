#pragma once

#include <phistep/integrators/internal/run_options.hpp>
#include <phistep/integrators/splitting.hpp>

namespace phistep::detail {

/// solve_with_flow() for a method that is already resolved. `flow` may be empty.
Result solve_system(const BlockSystem& system, const Flow& flow, std::span<const Complex> initial,
                    const RunOptions& options, const Observer& observer);

}  // namespace phistep::detail
