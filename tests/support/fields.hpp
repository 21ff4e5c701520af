#pragma once

#include <phistep/problems/problem.hpp>
#include <phistep/problems/transform.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

namespace phistep::test {

/// The largest difference between entries; infinite if the sizes differ or an entry is NaN.
inline double max_difference(std::span<const Complex> a, std::span<const Complex> b) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  if (a.size() != b.size()) return infinity;
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double difference = std::abs(a[i] - b[i]);
    if (std::isnan(difference)) return infinity;
    largest = std::max(largest, difference);
  }
  return largest;
}

inline Result run(const Problem& problem, const Options& options) {
  return solve(make_system(problem), initial_modes(problem), options);
}

inline Vector final_field(const Problem& problem, const Options& options) {
  return Transform(problem.grid).field(run(problem, options).state);
}

}  // namespace phistep::test
