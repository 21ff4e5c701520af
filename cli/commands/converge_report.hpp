#pragma once

#include <phistep/studies/convergence/study.hpp>

#include <optional>
#include <span>

namespace phistep::cli {

/// Tells on standard error what the errors were measured against, lists the runs, and names the
/// cheapest that meets `target`.
void report_findings(const studies::Study& study, std::span<const studies::Findings> findings,
                     std::optional<double> target);

}  // namespace phistep::cli
