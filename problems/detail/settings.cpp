#include <phistep/problems/detail/settings.hpp>
#include <phistep/support/text.hpp>

#include <cmath>

namespace phistep::detail {

std::vector<Axis> apply_points(std::vector<Axis> axes, const ProblemSettings& settings) {
  const std::vector<std::size_t>& points = settings.points;
  if (points.size() > axes.size()) {
    throw InputError(std::to_string(points.size()) + " numbers of points were given for a " +
                     std::to_string(axes.size()) + "-D problem");
  }
  for (std::size_t axis = 0; axis < axes.size() && !points.empty(); ++axis) {
    axes[axis].points = points[axis % points.size()];
  }
  return axes;
}

std::map<std::string, double> apply_parameters(std::map<std::string, double> parameters,
                                               const ProblemSettings& settings) {
  for (const auto& [name, value] : settings.parameters) {
    if (!parameters.contains(name)) {
      std::vector<std::string> known;
      known.reserve(parameters.size());
      for (const auto& parameter : parameters) known.push_back(parameter.first);
      throw InputError(unknown_name("parameter", name, known));
    }
    if (!std::isfinite(value)) throw InputError("the parameter " + quote(name) + " is not finite");
    parameters[name] = value;
  }
  return parameters;
}

}  // namespace phistep::detail
