#pragma once

#include <phistep/driver/internal/request.hpp>
#include <phistep/studies/convergence/study.hpp>
#include <phistep/studies/ensemble/ensemble.hpp>

// From a request to the work that it asks for. Both functions load the problem, fill in its
// defaults, and throw InputError for options that do not go together.
namespace phistep::driver {

/// Without a sweep, the ensemble has one member.
studies::Ensemble plan_solve(const TypedRequest& request);

studies::Study plan_study(const TypedRequest& request);

}  // namespace phistep::driver
