#pragma once

#include <phistep/integrators/checking/estimate.hpp>
#include <phistep/integrators/checking/trial.hpp>

namespace phistep::detail {

/// Measures the error and its cause by trials, which each change one thing: the steps, the grid,
/// the tables, the rounding or the stabilizer. They go no further in time than is needed, and may
/// find the run sound after all.
Verdict diagnose(const Evidence& evidence, const Heartbeat& heartbeat = {});

/// estimate(), and diagnose() if that raises an alarm.
Verdict judge(const Evidence& evidence, const Heartbeat& heartbeat = {});

}  // namespace phistep::detail
