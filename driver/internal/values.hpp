#pragma once

#include <phistep/driver/internal/arguments.hpp>
#include <phistep/problems/internal/model.hpp>
#include <phistep/studies/stability_map.hpp>

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// The options that commands share, and how their values are read. All throw InputError.
namespace phistep::driver {

inline constexpr std::size_t most_steps = 1'000'000'000'000;

Option problem_option();
Option end_option();
Option points_option();
Option set_option();
Option jobs_option(const std::string& help);

double positive_real(const Arguments& arguments, const std::string& name);

/// The comma-separated items of every occurrence of an option, each once.
std::vector<std::string> list_items(const Arguments& arguments, const std::string& name);

/// `A` or `A:B:N`.
studies::Range parse_range(std::string_view text, const std::string& what, std::size_t most);

/// The two sides of NAME=VALUE.
std::pair<std::string, std::string> parse_assignment(const std::string& text,
                                                     const std::string& what);

/// From --jobs; by default all cores.
unsigned job_count(const Arguments& arguments);

/// From --points and --set.
ProblemSettings problem_settings(const Arguments& arguments);

/// The problem named, its defaults moved to --end at their own step size.
detail::Model chosen_model(const Arguments& arguments, const ProblemSettings& settings,
                           detail::Points points = detail::Points::required);

/// The models of --sweep, and the name of its parameter. Without it, the one model and no name.
struct SweptModels {
  std::string swept;
  std::vector<detail::Model> models;
  /// A value that was given twice, and has one model.
  std::optional<double> repeated{};
};
SweptModels swept_models(const Arguments& arguments,
                         detail::Points points = detail::Points::required);

}  // namespace phistep::driver
