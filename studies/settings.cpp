#include <phistep/integrators/methods/identity.hpp>
#include <phistep/studies/settings.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace phistep::studies {

std::vector<Setting> settings_of(const detail::Model& problem, const detail::RunOptions& options) {
  std::vector<Setting> settings{{"problem", problem.about.fingerprint}};
  const auto add = [&](const std::string& name, const auto& value) {
    settings.push_back({name, fmt::format("{}", value)});
  };
  add("--points", points_text(problem.grid()));
  for (const auto& [name, value] : problem.about.parameters) add("--set " + name, value);
  add("--method", detail::stored_name(options.method));
  add("start", options.start);
  add("--end", options.end);
  if (options.steps > 0) add("--steps", options.steps);
  if (options.step_size > 0) add("--dt", options.step_size);
  if (options.tolerance > 0) add("--tol", options.tolerance);
  add("--snapshots", options.snapshots);
  add("--stabilize", options.stabilizer.text());
  return settings;
}

std::string settings_text(const detail::Model& problem, const detail::RunOptions& options) {
  std::string text;
  for (const Setting& setting : settings_of(problem, options)) {
    text += setting.name + '=' + setting.value + '\n';
  }
  return text;
}

std::string points_text(const detail::spectral::Grid& grid) {
  return fmt::format("{}", fmt::join(grid.shape(), "x"));
}

}  // namespace phistep::studies
