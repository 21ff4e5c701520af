#include <phistep/integrators/detail/text.hpp>
#include <phistep/problems/equations/built_in.hpp>

namespace phistep {

std::vector<std::string> problem_names() {
  std::vector<std::string> names;
  for (const detail::BuiltIn& entry : detail::built_in_problems()) names.emplace_back(entry.name);
  return names;
}

Problem load_problem(const std::string& name_or_path, const ProblemSettings& settings) {
  for (const detail::BuiltIn& entry : detail::built_in_problems()) {
    if (entry.name == name_or_path) return entry.make(settings);
  }
  throw InputError(detail::unknown_name("problem", name_or_path, problem_names()));
}

}  // namespace phistep
