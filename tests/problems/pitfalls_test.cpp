// Faults met in similar tools, each on a typed problem with a known answer.

#include <phistep/integrators/method.hpp>
#include <phistep/problems/transform.hpp>
#include <phistep/tests/problems/typed.hpp>
#include <phistep/tests/support/catch.hpp>

#include <cmath>

namespace phistep::test {

TEST_CASE("a typed problem ends at its end time when the step does not divide it") {
  const Vector u = final_field(Typed{}.load(), {.end = 0.0559, .step_size = 1e-3});
  CHECK(std::abs(u[0] - std::exp(-0.0559)) < 1e-14);
}

TEST_CASE("a typed problem starts at its start time") {
  const Problem problem = Typed{.equation = "u_t = t", .initial = "0", .time = "[100, 101]"}.load();
  CHECK(max_difference(final_field(problem, problem.defaults), Vector(32, 100.5)) < 1e-11);
  CHECK(Typed{.initial = "t", .time = "[100, 101]"}.load().initial()[0] == 100.0);
}

TEST_CASE("a typed rotation is exact between steps") {
  const Problem problem = Typed{.equation = "u_t = 100i*u", .initial = "1"}.load();
  std::vector<Complex> seen;
  solve(make_system(problem), initial_modes(problem),
        {.end = 0.1, .step_size = 0.1, .snapshots = 2},
        [&](double, std::span<const Complex> modes) {
          seen.push_back(Transform(problem.grid).field(modes)[0]);
        });
  CHECK(std::abs(seen.at(1) - std::polar(1.0, 5.0)) < 1e-13);
}

TEST_CASE("typed forcing meets complex weights") {
  const Problem problem = Typed{.equation = "u_t = i*u + 1", .initial = "0"}.load();
  const Vector u = final_field(problem, {.stabilize = "none", .steps = 1});
  CHECK(std::abs(u[0] - Complex(std::sin(1), 1 - std::cos(1))) < 1e-15);
}

TEST_CASE("typed forcing is not frozen across stages") {
  const Problem problem = Typed{.equation = "u_t = cos(t)", .initial = "0", .points = "1"}.load();
  for (const Method& method : methods()) {
    const auto error = [&](std::size_t steps) {
      return std::abs(final_field(problem, {.method = method.name, .steps = steps})[0] -
                      std::sin(1));
    };
    INFO(method.name);
    CHECK(error(32) < std::max(1e-13, 1.5 * error(16) / std::exp2(method.order)));
  }
}

TEST_CASE("typed derivatives treat the Nyquist mode rightly") {
  const auto derivative = [](const char* equation) {
    return nonlinear_field(
        Typed{.equation = equation, .initial = "cos(3x)", .points = "6", .more = "dealias = 'none'"}
            .load(),
        1);
  };
  CHECK(max_difference(derivative("u_t = t*u_x"), Vector(6, 0)) < 1e-14);
  CHECK(max_difference(derivative("u_t = t*u_xx"), Vector{-9, 9, -9, 9, -9, 9}) < 1e-13);
}

TEST_CASE("a typed cubic term aliases under two-thirds and not under half") {
  const auto cube_differs = [](const char* initial, const char* dealias, const Field& expected) {
    const Problem problem =
        Typed{.equation = "u_t = u^3", .initial = initial, .points = "16", .more = dealias}.load();
    return max_difference(nonlinear_field(problem), on_grid(problem.grid, expected));
  };
  // cos^3 5x = (3 cos 5x + cos 15x)/4, and 16 points take mode 15 for mode 1.
  CHECK(cube_differs("cos(5x)", "", [](double x, double) {
          return 0.75 * std::cos(5 * x) + 0.25 * std::cos(x);
        }) < 1e-14);
  CHECK(cube_differs("cos(5x)", "dealias = 'half'", [](double, double) { return 0; }) < 1e-14);
  CHECK(cube_differs("cos(3x)", "dealias = 'half'",
                     [](double x, double) { return 0.75 * std::cos(3 * x); }) < 1e-14);
}

TEST_CASE("typed dealiasing in two dimensions removes more than the corners") {
  const Problem problem = Typed{"u_t = 0", "cos(7x + y) + cos(5x + 5y)", plane, "16"}.load();
  const Vector kept =
      on_grid(problem.grid, [](double x, double y) { return std::cos(5 * (x + y)); });
  CHECK(max_difference(final_field(problem, {.steps = 1}), kept) < 1e-13);
}

TEST_CASE("Kuramoto-Sivashinsky stays bounded and real until t = 1000") {
  const Problem problem = load_problem("kuramoto-sivashinsky", {.points = {256}});
  const Vector u = final_field(problem, {.end = 1000, .steps = 4000});
  CHECK(problem.grid.kind() == FieldKind::real);
  const double size = max_difference(u, Vector(256));
  CHECK(size > 1);
  CHECK(size < 4);
}

}  // namespace phistep::test
