#include <phistep/studies/convergence/results.hpp>
#include <phistep/studies/plot/plots.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace phistep::studies {

std::string sweep_label(const Study& study, std::size_t problem) {
  if (study.swept.empty()) return {};
  return fmt::format("{} = {:.10g}", study.swept,
                     study.problems[problem].about.parameters.at(study.swept));
}

Table study_table(const Study& study, std::span<const Findings> findings) {
  Table table{{"method", "stabilize", "steps", "h", "error", "order", "evaluations", "seconds"},
              {}};
  if (!study.swept.empty()) {
    const bool taken = std::count(table.columns.begin(), table.columns.end(), study.swept) > 0;
    table.columns.push_back(taken ? "parameter_" + study.swept : study.swept);
  }
  for (std::size_t i = 0; i < findings.size(); ++i) {
    for (const Measurement& run : findings[i].measurements) {
      table.rows.push_back({run.method, run.stabilize, run.steps, run.step_size, run.error,
                            run.order, run.evaluations, run.seconds});
      if (!study.swept.empty()) {
        table.rows.back().emplace_back(study.problems[i].about.parameters.at(study.swept));
      }
    }
  }
  return table;
}

void plot_study(const std::filesystem::path& path, const Study& study,
                std::span<const Findings> findings) {
  std::vector<ErrorCurve> curves;
  for (std::size_t i = 0; i < findings.size(); ++i) {
    const std::string label = study.swept.empty() ? "" : ", " + sweep_label(study, i);
    for (const Measurement& run : findings[i].measurements) {
      if (run.steps == study.steps.front()) {
        const int order = std::ranges::find(study.methods, run.method, &Method::name)->order;
        curves.push_back({run.method, run.stabilize + label, {}, order});
      }
      curves.back().points.push_back({run.step_size, run.error, run.seconds});
    }
  }
  plot_errors(path, study.problems.front().about.name, curves, ErrorPlot::both);
}

Ranking rank_runs(const Findings& findings, double target) {
  Ranking best;
  for (const Measurement& run : findings.measurements) {
    const auto compete = [&](const Measurement*& holder, auto measure) {
      if (holder == nullptr || run.*measure < holder->*measure) holder = &run;
    };
    if (!std::isnan(run.error)) compete(best.most_accurate, &Measurement::error);
    if (run.error <= target) {
      compete(best.fastest, &Measurement::seconds);
      compete(best.fewest_evaluations, &Measurement::evaluations);
    }
  }
  return best;
}

}  // namespace phistep::studies
