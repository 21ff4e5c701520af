#pragma once

#include <phistep/integrators/solve.hpp>
#include <phistep/problems/grid.hpp>

#include <cstddef>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace phistep {

/// A constant times a derivative of u.
struct LinearTerm {
  Complex coefficient;
  DerivativeOrder order;
};

/// A quantity that the equation conserves: the integral over the domain of a density.
struct Invariant {
  std::string name;
  /// The density at each grid point, from the modes.
  std::function<std::vector<double>(std::span<const Complex> modes)> density;
};

/// A periodic equation u_t = L u + N(t, u) with its initial value. It holds no arrays of the grid's
/// size until its functions are called, and they may be called from several threads at once.
struct Problem {
  std::string name;
  /// One line for listings.
  std::string description;
  Grid grid;
  /// The interval, and the method, stabilizer and steps that suit it.
  Options defaults;
  std::map<std::string, double> parameters;

  /// L, as a sum.
  std::vector<LinearTerm> linear;
  /// Makes an N that acts on modes and has work arrays of its own.
  std::function<Nonlinear()> make_nonlinear;
  /// The initial value at the grid points.
  std::function<Vector()> initial;
  /// The exact solution at the grid points; empty if none is known.
  std::function<Vector(double t)> exact{};
  std::vector<Invariant> invariants{};

  /// L u and N as a reader would write them.
  std::string linear_text{};
  std::string nonlinear_text{};
  /// Changes whenever the definition does. Checkpoints and resumed studies compare it.
  std::string fingerprint{};
  /// The paths it was read from, so that no output overwrites one.
  std::vector<std::string> files{};
  /// How many arrays of the grid's size N holds, for memory estimates.
  std::size_t work_arrays = 1;
  /// Computes doubts about the initial value, one line each; may be empty.
  std::function<std::vector<std::string>()> warnings{};
};

/// What a caller may change in a problem.
struct ProblemSettings {
  /// One number for all axes or one for each; empty keeps the problem's own.
  std::vector<std::size_t> points{};
  std::map<std::string, double> parameters{};
};

/// The names of the built-in problems.
std::vector<std::string> problem_names();

/// A built-in problem, or the problem file at that path.
Problem load_problem(const std::string& name_or_path, const ProblemSettings& settings = {});

/// The system for the kept modes. Each call makes an independent one.
System make_system(const Problem& problem);

/// The modes of the initial value.
Vector initial_modes(const Problem& problem);

/// The value of `invariant` for the solution with these modes.
double invariant_value(const Problem& problem, const Invariant& invariant,
                       std::span<const Complex> modes);

}  // namespace phistep
