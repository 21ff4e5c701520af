#pragma once

#include <map>
#include <string>

namespace phistep::benchmarks {

/// A cost for each benchmark, by name. Less is better.
using Costs = std::map<std::string, double>;

struct Comparison {
  /// A row for each benchmark that changed by more than the allowance, came or vanished.
  std::string table;
  /// Whether none rose by more than the allowance, and none vanished.
  bool passed = true;
};

/// `allowance` is a fraction, such as 0.05.
Comparison compare(const Costs& before, const Costs& after, double allowance);

}  // namespace phistep::benchmarks
