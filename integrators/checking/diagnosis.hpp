#pragma once

#include <phistep/integrators/checking/estimate.hpp>
#include <phistep/integrators/checking/trial.hpp>

namespace phistep::detail {

/// estimate(), made sure of. A cheap run is compared with a finer one. Of a run that failed or
/// seems spoiled the cause is measured, by runs that each change one thing: the steps, the
/// rounding, the grid or the stabilizer. They go no further than is needed, and may find the run
/// sound after all.
Verdict diagnose(const Evidence& evidence, const Heartbeat& heartbeat);

}  // namespace phistep::detail
