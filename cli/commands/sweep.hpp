#pragma once

#include <phistep/cli/command.hpp>
#include <phistep/studies/ensemble/ensemble.hpp>

namespace phistep::cli {

/// `solve --sweep`.
Exit run_sweep(const studies::Ensemble& ensemble, const Arguments& arguments, const Host& host);

}  // namespace phistep::cli
