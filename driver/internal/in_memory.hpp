#pragma once

// `solve` and `converge` for a caller that wants the results in memory: the public functions and
// Python.

#include <phistep/driver/commands.hpp>
#include <phistep/driver/internal/running.hpp>

namespace phistep::driver {

/// Solution::stats is left empty: the statistics keep their types in `stats`.
Solution solve_in_memory(const TypedRequest& request, const Host& host, studies::Statistics& stats);

ConvergenceTable converge_in_memory(const TypedRequest& request, const Host& host);

}  // namespace phistep::driver
