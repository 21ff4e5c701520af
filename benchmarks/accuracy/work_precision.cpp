#include <phistep/benchmarks/commands.hpp>
#include <phistep/studies/convergence/results.hpp>
#include <phistep/studies/plot/plots.hpp>
#include <phistep/support/files/atomic_file.hpp>

#include <fmt/format.h>

#include <cmath>

namespace phistep::benchmarks {
namespace {

/// Step counts in the ratio sqrt(2).
std::vector<std::size_t> step_ladder(double fewest, int count) {
  std::vector<std::size_t> steps(count);
  for (int i = 0; i < count; ++i) steps[i] = std::lround(fewest * std::exp2(i / 2.0));
  return steps;
}

std::string fastest_choices(const std::string& title, const studies::Findings& findings) {
  std::string text = fmt::format(
      "\n## {}\n\n| error | fastest | stabilizer | steps | ms |\n|---|---|---|---|---|\n", title);
  for (const double target : {1e-3, 1e-5, 1e-7, 1e-9}) {
    const studies::Measurement* best = studies::rank_runs(findings, target).fastest;
    if (best == nullptr) continue;
    text += fmt::format("| {:.0e} | {} | {} | {} | {:.3g} |\n", target, best->method,
                        best->resolved, best->steps, 1e3 * best->seconds);
  }
  return text;
}

std::string study_work_precision(const std::filesystem::path& folder, const std::string& name,
                                 double end, std::vector<std::size_t> steps) {
  const std::filesystem::path picture = folder / ("work-precision-" + name + ".png");
  studies::require_plottable(picture);
  studies::Study study{.problems = {detail::load_model(name)},
                       .stabilizers = {Stabilizer("auto"), Stabilizer("none")},
                       .steps = std::move(steps)};
  study.problems[0].defaults.end = end;
  for (const char* method : {"erk4", "esdc6", "esdc8", "epbm5", "epbm7", "imrk4"}) {
    study.methods.push_back(find_method(method));
  }
  studies::RunPool pool(studies::make_thread_executor(1));
  const std::vector<studies::Findings> findings = studies::run_study(study, pool);
  detail::write_file(folder / ("work-precision-" + name + ".csv"),
                     studies::to_csv(studies::study_table(study, findings)));
  studies::plot_study(picture, study, findings);
  return fastest_choices(fmt::format("{} to t = {}", name, end), findings[0]);
}

}  // namespace

void run_work_precision(const std::filesystem::path& folder) {
  std::string text = study_work_precision(folder, "zds", 40, step_ladder(125, 18));
  text += study_work_precision(folder, "kdv", 20, step_ladder(1750, 11));
  detail::write_file(folder / "work-precision.md",
                     "# The fastest choice at each accuracy\n" + text);
  fmt::print("{}\nPictures and data: {}\n", text, (folder / "work-precision-*").string());
}

}  // namespace phistep::benchmarks
