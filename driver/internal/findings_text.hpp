#pragma once

#include <phistep/studies/convergence/study.hpp>

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace phistep::driver {

struct Remark {
  std::string line;
  bool is_warning = false;
};

/// For each problem: its reference, the table of its runs, and the cheapest that meets `target`.
std::vector<Remark> describe_findings(const studies::Study& study,
                                      std::span<const studies::Findings> findings,
                                      std::optional<double> target);

}  // namespace phistep::driver
