#include <phistep/problems/internal/problem_file.hpp>
#include <phistep/problems/transform.hpp>
#include <phistep/tests/problems/typed.hpp>
#include <phistep/tests/support/catch.hpp>

#include <fmt/format.h>

#include <cmath>
#include <sstream>

namespace phistep::test {

std::string Typed::text() const {
  return fmt::format(
      "equation = \"{}\"\ninitial = \"{}\"\ndomain = {}\npoints = {}\ntime = {}\n{}\n", equation,
      initial, domain, points, time, more);
}

Problem Typed::load(const ProblemSettings& settings) const {
  return load_text(text(), settings);
}

std::string Typed::refusal() const {
  return refusal_of(text());
}

Problem load_text(const std::string& text, const ProblemSettings& settings) {
  std::istringstream input(text);
  return detail::to_problem(detail::file::read_model(input, "p.toml", settings));
}

std::string refusal_of(const std::string& text) {
  return message_of<InputError>([&] {
    const Problem problem = load_text(text);
    problem.initial();
    problem.make_nonlinear();
  });
}

Vector nonlinear_field(const Problem& problem, double t) {
  Vector out(problem.grid.modes(), NAN);
  problem.make_nonlinear()(t, initial_modes(problem), out);
  return Transform(problem.grid).field(out);
}

Vector on_grid(const Grid& grid, const Field& field) {
  const std::vector<double> ys = grid.axes().size() > 1 ? grid.coordinates(1) : std::vector{0.0};
  Vector values;
  for (const double x : grid.coordinates(0)) {
    for (const double y : ys) values.push_back(field(x, y));
  }
  return values;
}

}  // namespace phistep::test
