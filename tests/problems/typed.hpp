#pragma once

// Problems typed in the tests.

#include <phistep/problems/problem.hpp>
#include <phistep/tests/support/fields.hpp>

#include <functional>
#include <string>

namespace phistep::test {

/// The entries of a problem file, each as it is written there.
struct Typed {
  std::string equation = "u_t = u_xx";
  std::string initial = "cos(x)";
  std::string domain = R"([0, "2*pi"])";
  std::string points = "32";
  std::string time = "[0, 1]";
  std::string more{};

  /// Five lines in the order above, then `more`.
  std::string text() const;
  Problem load(const ProblemSettings& settings = {}) const;
  /// The message with which loading it, or making its system or initial value, is refused.
  std::string refusal() const;
};

inline const std::string plane = R"([[0, "2*pi"], [0, "2*pi"]])";

/// As if from the file p.toml.
Problem load_text(const std::string& text, const ProblemSettings& settings = {});
std::string refusal_of(const std::string& text);

/// N at the initial value, at the grid points.
Vector nonlinear_field(const Problem& problem, double t = 0);

using Field = std::function<Complex(double x, double y)>;
Vector on_grid(const Grid& grid, const Field& field);

}  // namespace phistep::test
