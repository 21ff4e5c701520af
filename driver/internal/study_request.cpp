#include <phistep/driver/internal/paths.hpp>
#include <phistep/driver/internal/study_request.hpp>
#include <phistep/driver/internal/values.hpp>
#include <phistep/studies/plot/plots.hpp>
#include <phistep/support/files/atomic_file.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace phistep::driver {

std::vector<Option> converge_options() {
  return {
      problem_option(),
      {"--method", "A,B", "Methods (default: the problem's)", Use::repeatable},
      {"--stabilize", "S1,S2", "Stabilizers (default: the problem's)", Use::repeatable},
      {"--steps", "N1,N2", "Step counts (default: 1/8 to 4 times the problem's, doubling)",
       Use::repeatable},
      end_option(),
      points_option(),
      set_option(),
      {"--sweep", "NAME=VALUES", "Repeat the study for V1,V2,... or A:B:N of a parameter"},
      {"--target", "E", "Name the cheapest run with an error of at most E"},
      {"--output", "FILE",
       "Write the table as CSV (default: to standard output);\nuntil it is written, FILE.runs "
       "lets a killed study resume"},
      {"--plot", "FILE", "Draw convergence and work-precision as .png, .svg or .pdf"},
      {"--checkpoint", "FILE", "Keep the finished runs in FILE instead, also for later studies"},
      jobs_option("Runs at a time")};
}

studies::Study chosen_study(const Arguments& arguments) {
  auto [swept, models, repeated] = swept_models(arguments);
  studies::Study study{std::move(models), swept};
  const Options& defaults = study.problems.front().defaults;
  study.methods = list_items(arguments, "--method");
  if (study.methods.empty()) study.methods = {defaults.method};
  study.stabilizers = list_items(arguments, "--stabilize");
  if (study.stabilizers.empty()) study.stabilizers = {defaults.stabilize};
  std::set<std::size_t> steps;
  for (const std::string& item : list_items(arguments, "--steps")) {
    steps.insert(detail::parse_count(item, "--steps", 1, most_steps));
  }
  study.steps.assign(steps.begin(), steps.end());
  if (steps.empty()) study.steps = studies::default_step_counts(defaults);
  return study;
}

std::optional<double> chosen_target(const Arguments& arguments) {
  return arguments.has("--target") ? std::optional(positive_real(arguments, "--target"))
                                   : std::nullopt;
}

StudyFiles study_files(const Arguments& arguments, const detail::Model& problem,
                       const std::filesystem::path& fallback) {
  StudyFiles files{data_path(arguments, DataFormats::csv), path_of(arguments, "--plot"), {}};
  if (files.table.empty()) files.table = fallback;
  files.runs = finished_runs_path(path_of(arguments, "--checkpoint"), files.table);
  require_distinct({{"the table", files.table},
                    {"--plot", files.plot},
                    {"the file of finished runs", files.runs}},
                   problem.files);
  if (!files.table.empty()) detail::require_writable(files.table);
  if (!files.plot.empty()) studies::require_plottable(files.plot);
  return files;
}

}  // namespace phistep::driver
