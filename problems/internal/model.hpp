#pragma once

#include <phistep/integrators/internal/run.hpp>
#include <phistep/problems/internal/layout.hpp>
#include <phistep/problems/internal/recorded.hpp>
#include <phistep/problems/problem.hpp>

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace phistep::detail {

/// What a Problem needs beyond a Model: the L of one field as a sum of derivatives.
struct ScalarForm {
  std::vector<LinearTerm> linear;
  std::string linear_text;
  std::string nonlinear_text;
};

/// Any problem, with what it takes to check its solution and to choose its settings. Like a
/// Problem, it holds no arrays of the grid's size, and its functions may be called from several
/// threads.
///
/// Its own time always runs forward. That of a problem typed backward in time is -t.
struct Model {
  std::string name;
  std::string description;
  Layout layout;
  Options defaults;
  std::map<std::string, double> parameters;
  /// The user's t over the model's time.
  double time_sign = 1;

  /// Makes the system around an N from make_nonlinear().
  std::function<SplitSystem(Nonlinear)> with_linear{};
  std::function<Nonlinear()> make_nonlinear{};
  std::function<FieldValues()> initial_values{};
  /// Puts a solution onto the constraint. Empty if there is none.
  std::function<void(Vector&)> project{};
  /// Empty if none is known.
  std::function<FieldValues(double time)> exact{};
  std::vector<Invariant> invariants{};
  Recorded recorded{};

  /// For each field, the others whose rounding errors alone could keep it from 0: those that it
  /// depends on, or none if it is forced.
  std::vector<std::vector<std::size_t>> noise_sources = std::vector<std::vector<std::size_t>>(1);

  /// The problem file, if it comes from one.
  std::string source{};
  /// The equations as they were understood.
  std::vector<std::string> lines{};
  /// These three may be empty. The first two compute a line for each thing to tell. The last throws
  /// InputError if no run should start on this grid.
  std::function<std::vector<std::string>()> notes{};
  std::function<std::vector<std::string>()> warnings{};
  std::function<void()> check_start{};
  /// As in Problem.
  std::string fingerprint{};
  std::vector<std::string> files{};

  /// Of the blocks of L; the bytes that one N holds; and the transforms of one evaluation.
  std::size_t width = 1;
  double nonlinear_bytes = 0;
  std::size_t transforms = 2;
  /// As in SystemShape.
  double distinct_share = 1;

  /// The same on a grid with the same domain. Values from a file are interpolated. May be empty.
  std::function<Model(const std::vector<std::size_t>& points, Dealias)> on_grid{};
  /// Empty if the equation has no t in it.
  ForcingTest resolves_forcing{};
  /// As Discretization::explain(). May be empty.
  std::function<std::string(const Fault&)> explain{};
  /// Whether it is known to have no feature that could hide between the points of a grid.
  bool is_smooth = false;

  /// Which of these its author has left to the solver.
  bool points_open = false;
  bool steps_open = false;
  bool method_open = true;

  /// Empty if no Problem can stand for it.
  std::optional<ScalarForm> scalar_form{};

  const spectral::Grid& grid() const { return layout.grid; }
  SplitSystem system() const { return with_linear(make_nonlinear()); }
  Vector initial() const;
  /// The t that the user knows. Adding 0 turns -0 into 0.
  double shown(double time) const { return time_sign * time + 0.0; }
};

Model to_model(const Problem& problem);
/// Throws InputError if the model has no scalar form.
Problem to_problem(const Model& model);

/// `model` moved to another grid.
Model with_points(const Model& model, const std::vector<std::size_t>& points);

/// The integral over the domain of these values at the grid points.
double integral_of(std::span<const double> density, const spectral::Grid& grid);

enum class Points { required, optional };

/// Those of problem_names(), and then the built-in problems that are no Problem.
std::vector<std::string> model_names();

/// What may take the place of a problem file, or of a part of it.
struct Replacements {
  /// If it is not empty, the file's text; its name then serves only for messages.
  std::string text{};
  /// By field, as in the file; an empty name stands for the only one. Fields that are left out keep
  /// their values. An exact solution is dropped.
  std::map<std::string, std::string> initial{};
};

/// With fewer points along x, a rank could hold a single mode, and take its block for a dense L.
inline constexpr std::size_t least_shared_points = 8;

/// As load_problem(). Without a number of points, the model gets a coarse grid to begin with.
/// `ranks` share the grid if it has several axes and least_shared_points. All that the model
/// computes is then collective.
Model load_model(const std::string& name_or_path, const ProblemSettings& settings = {},
                 Points points = Points::required, const Replacements& replacements = {},
                 const Ranks& ranks = {});

/// The text that load_model() would read. Empty if there is none, or if it can be read only once.
std::string problem_text(const std::string& name_or_path);

}  // namespace phistep::detail
