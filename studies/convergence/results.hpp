#pragma once

#include <phistep/arrays/writing/csv.hpp>
#include <phistep/studies/convergence/study.hpp>

#include <filesystem>
#include <span>
#include <string>

namespace phistep::studies {

/// Like "nu = 0.5"; empty without a sweep.
std::string sweep_label(const Study& study, std::size_t problem);

/// One row a run. A sweep adds a last column, named after its parameter.
Table study_table(const Study& study, std::span<const Findings> findings);

/// Convergence and work-precision, side by side.
void plot_study(const std::filesystem::path& path, const Study& study,
                std::span<const Findings> findings);

/// The best runs by each measure; null where no run qualifies.
struct Ranking {
  /// Among the runs with an error within the target.
  const Measurement* fastest = nullptr;
  const Measurement* fewest_evaluations = nullptr;
  /// Among all runs.
  const Measurement* most_accurate = nullptr;
};

Ranking rank_runs(const Findings& findings, double target);

}  // namespace phistep::studies
