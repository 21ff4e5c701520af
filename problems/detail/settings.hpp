#pragma once

#include <phistep/problems/problem.hpp>

#include <map>
#include <string>
#include <vector>

namespace phistep::detail {

/// A problem's axes with the caller's numbers of points.
std::vector<Axis> apply_points(std::vector<Axis> axes, const ProblemSettings& settings);

/// A problem's parameters with the caller's values. Refuses names that it does not have.
std::map<std::string, double> apply_parameters(std::map<std::string, double> parameters,
                                               const ProblemSettings& settings);

}  // namespace phistep::detail
