#pragma once

#include <phistep/problems/internal/model.hpp>

#include <span>
#include <string>
#include <vector>

namespace phistep::studies {

/// How well a run has kept an invariant.
struct Drift {
  std::string name;
  double initial = 0;
  double final = 0;
  /// The change over the integral of |density| at the start, so that it means something for an
  /// invariant of zero too.
  double relative = 0;
};

std::vector<Drift> measure_drift(const detail::Model& problem, std::span<const Complex> initial,
                                 std::span<const Complex> final);

}  // namespace phistep::studies
