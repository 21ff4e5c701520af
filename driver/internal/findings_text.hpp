#pragma once

#include <phistep/studies/convergence/study.hpp>

#include <span>
#include <string>
#include <vector>

namespace phistep::driver {

struct Remark {
  std::string line;
  bool is_warning = false;
};

/// For each problem: its reference, the table of its runs, and the cheapest run that meets
/// `target`, unless that is 0.
std::vector<Remark> describe_findings(const studies::Study& study,
                                      std::span<const studies::Findings> findings, double target);

}  // namespace phistep::driver
