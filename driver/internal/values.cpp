#include <phistep/driver/internal/values.hpp>
#include <phistep/studies/machine.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace phistep::driver {
namespace {

/// `V1,V2,...`, each a number or a range.
std::vector<double> sweep_values(const std::string& list) {
  constexpr std::size_t most_values = 10'000;
  if (list.empty()) throw InputError("--sweep has no values");
  std::vector<double> values;
  for (const std::string_view item : detail::split(list, ',')) {
    const std::vector<double> range = parse_range(item, "--sweep", most_values).values();
    values.insert(values.end(), range.begin(), range.end());
  }
  return values;
}

}  // namespace

Option problem_option() {
  return {"PROBLEM", "PROBLEM", "A built-in name (see 'phistep list') or a problem file",
          Use::required};
}

Option end_option() {
  return {"--end", "T", "The end time; the default step size stays as it is"};
}

Option points_option() {
  return {"--points", "N|NX,NY,NZ", "Grid points along every axis, or along each"};
}

Option set_option() {
  return {"--set", "NAME=VALUE", "Change a parameter of the problem; may be repeated",
          Use::repeatable};
}

Option jobs_option(const std::string& help) {
  return {"--jobs", "N", help + " (default: all cores)"};
}

double positive_real(const Arguments& arguments, const std::string& name) {
  const double value = detail::parse_real(arguments.text(name), name);
  if (value > 0) return value;
  throw InputError(
      fmt::format("{} must be positive, not {}", name, detail::quote(arguments.text(name))));
}

std::vector<std::string> list_items(const Arguments& arguments, const std::string& name) {
  std::vector<std::string> items;
  for (const std::string& list : arguments.all(name)) {
    for (std::string_view item : detail::split(list, ',')) {
      while (item.starts_with(' ')) item.remove_prefix(1);
      while (item.ends_with(' ')) item.remove_suffix(1);
      if (item.empty()) {
        throw InputError(fmt::format("{} has an empty item in {}", name, detail::quote(list)));
      }
      if (std::find(items.begin(), items.end(), item) == items.end()) items.emplace_back(item);
    }
  }
  return items;
}

studies::Range parse_range(std::string_view text, const std::string& what, std::size_t most) {
  const auto parts = detail::split(text, ':');
  if (parts.size() != 1 && parts.size() != 3) {
    throw InputError(fmt::format("{} must be a number A, or A:B:N for N values from A to B, not {}",
                                 what, detail::quote(text)));
  }
  const double first = detail::parse_real(parts[0], what);
  if (parts.size() == 1) return {first, first, 1};
  const double last = detail::parse_real(parts[1], what);
  const std::size_t count =
      detail::parse_count(parts[2], "the number of values of " + what, 1, most);
  if (!std::isfinite((last - first) * static_cast<double>(count))) {
    throw InputError("the range of " + what + " is too wide");
  }
  return {first, count == 1 ? first : last, count};
}

std::pair<std::string, std::string> parse_assignment(const std::string& text,
                                                     const std::string& what) {
  const std::size_t sign = text.find('=');
  if (sign == 0 || sign == std::string::npos) {
    throw InputError(fmt::format("{} takes NAME=VALUE, not {}", what, detail::quote(text)));
  }
  return {text.substr(0, sign), text.substr(sign + 1)};
}

unsigned job_count(const Arguments& arguments) {
  constexpr unsigned most_jobs = 1024;
  if (!arguments.has("--jobs")) {
    return std::min(studies::available_cores(arguments.ranks), most_jobs);
  }
  return static_cast<unsigned>(
      detail::parse_count(arguments.text("--jobs"), "--jobs", 1, most_jobs));
}

ProblemSettings problem_settings(const Arguments& arguments) {
  ProblemSettings settings;
  if (arguments.has("--points")) {
    // The grid has its own limits. Also 128x64 is understood, as messages print it.
    std::string points = arguments.text("--points");
    if (points.find_first_not_of("0123456789x") == std::string::npos && !points.starts_with("0x")) {
      std::replace(points.begin(), points.end(), 'x', ',');
    }
    for (const std::string_view count : detail::split(points, ',')) {
      settings.points.push_back(detail::parse_count(count, "--points", 1, most_steps));
    }
  }
  for (const std::string& assignment : arguments.all("--set")) {
    const auto [name, value] = parse_assignment(assignment, "--set");
    if (!settings.parameters.emplace(name, detail::parse_real(value, "--set " + name)).second) {
      throw InputError(fmt::format("--set gives {} more than once", detail::quote(name)));
    }
  }
  return settings;
}

detail::Model chosen_model(const Arguments& arguments, const ProblemSettings& settings,
                           detail::Points points) {
  detail::Model model = detail::load_model(arguments.text("PROBLEM"), settings, points,
                                           arguments.replacements, arguments.ranks);
  if (!arguments.has("--end")) return model;
  Options& defaults = model.defaults;
  const double end = model.time_sign * detail::parse_real(arguments.text("--end"), "--end");
  if (end <= defaults.start) {
    throw InputError(fmt::format("--end must lie {} the start time {}, not at {}",
                                 model.time_sign > 0 ? "after" : "before",
                                 model.shown(defaults.start), model.shown(end)));
  }
  if (defaults.steps > 0 && end != defaults.end) {
    defaults.step_size = (defaults.end - defaults.start) / static_cast<double>(defaults.steps);
    defaults.steps = 0;
  }
  defaults.end = end;
  return model;
}

SweptModels swept_models(const Arguments& arguments, detail::Points points) {
  ProblemSettings settings = problem_settings(arguments);
  if (!arguments.has("--sweep")) return {"", {chosen_model(arguments, settings, points)}};
  const auto [name, list] = parse_assignment(arguments.text("--sweep"), "--sweep");
  if (settings.parameters.contains(name)) {
    throw InputError(fmt::format("--set and --sweep both give {}", detail::quote(name)));
  }
  SweptModels all{name, {}};
  std::set<double> seen;
  for (const double value : sweep_values(list)) {
    if (!seen.insert(value).second) {
      all.repeated = value;
      continue;
    }
    settings.parameters[name] = value;
    all.models.push_back(chosen_model(arguments, settings, points));
  }
  return all;
}

}  // namespace phistep::driver
