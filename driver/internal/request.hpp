#pragma once

#include <phistep/driver/internal/option_value.hpp>
#include <phistep/problems/internal/model.hpp>
#include <phistep/studies/simulation/files.hpp>

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace phistep::driver {

/// What `solve` or `converge` is asked to do, by the command, by Python or by the public Request.
/// A member that is empty or 0 leaves the choice to the problem.
struct TypedRequest {
  /// A built-in name or a path.
  std::string problem{};
  detail::LoadOptions loading{};
  ProblemSettings settings{};
  /// The user's t.
  std::optional<double> end{};
  /// The parameter to sweep, and its values.
  std::string swept{};
  std::vector<double> sweep{};

  /// `solve` has at most one item in each of these three.
  std::vector<Method> methods{};
  std::vector<Stabilizer> stabilizers{};
  std::vector<std::size_t> steps{};
  double step_size = 0;
  double tolerance = 0;
  double accuracy = 0;
  double target = 0;
  bool check = true;
  std::size_t snapshots = 1;
  unsigned jobs = 0;
  studies::SimulationFiles files{};

  /// `jobs`, or else all cores.
  unsigned job_count() const;
};

enum class Use { optional, required, repeatable, flag };

struct Option {
  /// Like "--steps", or like "PROBLEM" for an argument known by its position.
  std::string name;
  /// What help shows for the value.
  std::string value;
  std::string help;
  /// Null for an option that its command reads by itself.
  void (*read)(TypedRequest&, const OptionValue&) = nullptr;
  Use use = Use::optional;
};

std::vector<Option> solve_options();
std::vector<Option> converge_options();
Option jobs_option(const std::string& help);
Option output_option(const std::string& help);
Option stats_option(const std::string& help);
Option plot_option(const std::string& help);

/// Enters `given`, whose keys are flags such as "--steps", into `request`. Throws InputError for an
/// option that is not `known`, is repeated though it may not be, or has an unusable value.
void read_options(TypedRequest& request, std::span<const Option> known,
                  std::span<const detail::Value> given);

}  // namespace phistep::driver
