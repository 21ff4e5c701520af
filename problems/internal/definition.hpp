#pragma once

#include <phistep/integrators/internal/run.hpp>
#include <phistep/problems/problem.hpp>

#include <functional>
#include <string>
#include <vector>

namespace phistep::detail {

/// A problem together with what it takes to check its solution, and to choose its settings.
struct Definition {
  Problem problem;
  /// The same on a grid with the same domain. Values from a file are interpolated.
  std::function<Problem(const std::vector<std::size_t>& points, Dealias)> on_grid;
  /// Empty if the equation has no t in it.
  ForcingTest resolves_forcing{};
  /// As Discretization::explain(), for a solution on `grid`. May be empty.
  std::function<std::string(const Grid& grid, const Fault&)> explain{};

  /// Whether it is known to have no feature that could hide between the points of a grid.
  bool is_smooth = false;

  /// Which of these its author has left to the solver.
  bool points_open = false;
  bool steps_open = false;
  bool method_open = true;
};

enum class Points { required, optional };

/// load_problem(). Without a number of points, the problem gets a coarse grid to begin with.
Definition load_definition(const std::string& name_or_path, const ProblemSettings& settings = {},
                           Points points = Points::required);

/// `definition` moved to another grid.
Definition with_points(Definition definition, const std::vector<std::size_t>& points);

std::vector<std::size_t> points_of(const Grid& grid);

}  // namespace phistep::detail
