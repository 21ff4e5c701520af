#pragma once

#include <phistep/integrators/checking/sensitivity.hpp>
#include <phistep/problems/internal/model.hpp>
#include <phistep/studies/run_pool.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace phistep::studies {

/// Every method with every stabilizer at every step count, on each problem.
struct Study {
  /// One problem, or one for each value of the swept parameter. Their `defaults` give the interval.
  std::vector<detail::Model> problems;
  /// The name of the swept parameter; empty without a sweep.
  std::string swept;
  std::vector<Method> methods;
  std::vector<Stabilizer> stabilizers;
  /// Increasing.
  std::vector<std::size_t> steps;
};

struct Measurement {
  std::string method;
  /// As asked for, and with `auto` resolved.
  std::string stabilize;
  std::string resolved;
  std::size_t steps = 0;
  double step_size = 0;
  bool completed = false;
  /// NaN if the run or the reference blew up.
  double error = 0;
  /// Observed since the step count before; NaN where there is none.
  double order = 0;
  std::size_t evaluations = 0;
  double seconds = 0;
};

/// What errors are measured against.
struct Reference {
  enum class Kind { exact, computed, blew_up };

  Kind kind = Kind::exact;
  std::string method;
  std::string stabilize;
  std::size_t steps = 0;
  /// Its difference from the run with half the steps, which overestimates its own error. NaN if
  /// that run blew up.
  double error = 0;
  /// When it blew up.
  double time = 0;
  /// What rounding and the grid do to the reference.
  detail::Sensitivity sensitivity{};
};

/// The outcome of a study on one of its problems.
struct Findings {
  Reference reference;
  /// By method, then stabilizer, then steps.
  std::vector<Measurement> measurements;
};

/// The number of steps that a problem's defaults amount to.
std::size_t default_step_count(const detail::RunOptions& defaults);
/// Doublings from an eighth of default_step_count() to four times that number.
std::vector<std::size_t> default_step_counts(const detail::RunOptions& defaults);

/// Throws InputError if any run would, or if not even one run at a time fits in `bytes`.
/// Returns how many runs fit at once.
std::size_t check_study(const Study& study, double bytes);

/// Throws InputError if an initial value or an exact solution cannot be computed, which the runs
/// would find out only late. It allocates, so call check_study() first.
void check_fields(const Study& study);

/// One entry for each of the study's problems.
std::vector<Findings> run_study(const Study& study, RunPool& pool);

}  // namespace phistep::studies
