#include <phistep/integrators/detail/text.hpp>
#include <phistep/problems/detail/file/catalogue.hpp>
#include <phistep/problems/detail/file/problem_file.hpp>
#include <phistep/problems/detail/file/text_reader.hpp>
#include <phistep/problems/equations/built_in.hpp>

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
  for (const detail::BuiltIn& entry : detail::built_in_problems()) {
    if (entry.name == name_or_path) return entry.make(settings);
  }
  for (const detail::EmbeddedFile& file : detail::catalogue_files()) {
    if (catalogue_name(file) != name_or_path) continue;
    std::istringstream input{std::string(file.text)};
    return detail::file::read_problem(input, file.name, settings);
  }
  std::error_code ignored;
  const bool like_a_path = name_or_path.find_first_of("./") != std::string::npos;
  if (!like_a_path && !std::filesystem::exists(name_or_path, ignored)) {
    const std::string with_ending = name_or_path + ".toml";
    if (std::filesystem::exists(with_ending, ignored)) {
      throw InputError("unknown problem " + detail::quote(name_or_path) +
                       "; did you mean the file " + detail::quote(with_ending) + '?');
    }
    throw InputError(detail::unknown_name("problem", name_or_path, problem_names()));
  }
  std::ifstream input = detail::file::open_input(name_or_path);
  Problem problem = detail::file::read_problem(input, name_or_path, settings);
  problem.files.push_back(name_or_path);
  return problem;
}

}  // namespace phistep
