#include <phistep/problems/detail/built_in/built_in.hpp>
#include <phistep/problems/detail/file/catalogue.hpp>
#include <phistep/problems/internal/problem_file.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/text_reader.hpp>

#include <filesystem>
#include <sstream>

namespace phistep {
namespace {

std::string catalogue_name(const detail::EmbeddedFile& file) {
  return std::filesystem::path(file.name).stem().string();
}

}  // namespace

std::vector<std::string> problem_names() {
  std::vector<std::string> names;
  for (const detail::BuiltIn& entry : detail::built_in_problems()) names.emplace_back(entry.name);
  for (const auto& file : detail::catalogue_files()) names.push_back(catalogue_name(file));
  return names;
}

Problem load_problem(const std::string& name_or_path, const ProblemSettings& settings) {
  return detail::load_definition(name_or_path, settings).problem;
}

detail::Definition detail::load_definition(const std::string& name_or_path,
                                           const ProblemSettings& settings, Points points) {
  for (const BuiltIn& entry : built_in_problems()) {
    if (entry.name != name_or_path) continue;
    return {
        .problem = entry.make(settings, Dealias::two_thirds),
        .on_grid =
            [make = entry.make, settings](const std::vector<std::size_t>& counts, Dealias dealias) {
              return make({counts, settings.parameters}, dealias);
            },
        .is_smooth = true};
  }
  for (const EmbeddedFile& file : catalogue_files()) {
    if (catalogue_name(file) != name_or_path) continue;
    std::istringstream input{std::string(file.text)};
    return file::read_definition(input, file.name, settings);
  }
  std::error_code ignored;
  const bool like_a_path = name_or_path.find_first_of("./") != std::string::npos;
  if (!like_a_path && !std::filesystem::exists(name_or_path, ignored)) {
    const std::string with_ending = name_or_path + ".toml";
    if (std::filesystem::exists(with_ending, ignored)) {
      throw InputError("unknown problem " + quote(name_or_path) + "; did you mean the file " +
                       quote(with_ending) + '?');
    }
    throw InputError(unknown_name("problem", name_or_path, problem_names()));
  }
  std::ifstream input = open_input(name_or_path);
  Definition definition = file::read_definition(input, name_or_path, settings, points);
  definition.problem.files.push_back(name_or_path);
  return definition;
}

detail::Definition detail::with_points(Definition definition,
                                       const std::vector<std::size_t>& points) {
  if (points == points_of(definition.problem.grid)) return definition;
  Problem moved = definition.on_grid(points, definition.problem.grid.dealias());
  moved.defaults = definition.problem.defaults;
  definition.problem = std::move(moved);
  return definition;
}

std::vector<std::size_t> detail::points_of(const Grid& grid) {
  std::vector<std::size_t> points;
  for (const Axis& axis : grid.axes()) points.push_back(axis.points);
  return points;
}

}  // namespace phistep
