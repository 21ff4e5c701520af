// The public functions, whose Request holds text.

#include <phistep/driver/internal/in_memory.hpp>
#include <phistep/studies/simulation/stats.hpp>

namespace phistep {
namespace {

driver::TypedRequest typed(const Request& request, std::span<const driver::Option> known) {
  driver::TypedRequest result{.problem = request.problem, .loading = {.text = request.text}};
  for (const auto& [field, text] : request.initial) {
    result.loading.initial.push_back(
        {.text = text,
         .key = field,
         .label = "the initial value" + (field.empty() ? "" : " of " + field)});
  }
  std::vector<detail::Value> options;
  options.reserve(request.options.size());
  for (const auto& [flag, text] : request.options) options.push_back({.text = text, .key = flag});
  read_options(result, known, options);
  return result;
}

driver::Host host_of(const Request& request) {
  // Without a function for the progress, a bar would be printed.
  return {.interrupted = request.interrupted,
          .progress = request.progress ? request.progress : [](double /*fraction*/) {}};
}

}  // namespace

std::optional<Solution> solve_problem(const Request& request) try {
  studies::Statistics stats;
  auto solution = solve_in_memory(typed(request, driver::solve_options()), host_of(request), stats);
  solution.stats = studies::to_text(stats);
  return solution;
} catch (const studies::Interrupted&) {
  return {};
}

std::optional<ConvergenceTable> converge_problem(const Request& request) try {
  return converge_in_memory(typed(request, driver::converge_options()), host_of(request));
} catch (const studies::Interrupted&) {
  return {};
}

std::vector<std::string> all_problem_names() {
  return detail::model_names();
}

}  // namespace phistep
