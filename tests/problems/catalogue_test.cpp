#include <phistep/problems/transform.hpp>
#include <phistep/tests/problems/typed.hpp>
#include <phistep/tests/support/catch.hpp>

#include <cmath>
#include <numbers>

namespace phistep::test {
namespace {

/// Runs a problem at its defaults, and checks its exact solution and invariants on the way.
Vector checked_default_run(const Problem& problem) {
  CHECK(problem.warnings().empty());
  const Vector initial = initial_modes(problem);
  const Result result = solve(make_system(problem), initial, problem.defaults);
  REQUIRE(result.outcome == Outcome::completed);
  CHECK(result.warnings.empty());
  for (const Invariant& invariant : problem.invariants) {
    const double before = invariant_value(problem, invariant, initial);
    INFO(invariant.name);
    CHECK(std::abs(invariant_value(problem, invariant, result.state) - before) <
          1e-6 * std::max(1.0, std::abs(before)));
  }
  Vector u = Transform(problem.grid).field(result.state);
  if (problem.exact) CHECK(max_difference(u, problem.exact(result.time)) < 2e-6);
  return u;
}

/// The factor by which a faint mode grows until t = 1; it shows the symbol of L.
double growth_of_mode(const std::string& name, double kx, double ky = 0) {
  Problem problem = load_problem(name, {.points = {64}});
  problem.initial = [=, grid = problem.grid] {
    return on_grid(grid, [=](double x, double y) { return 1e-9 * std::cos(kx * x + ky * y); });
  };
  return (final_field(problem, {.steps = 10})[0] / problem.initial()[0]).real();
}

}  // namespace

TEST_CASE("every problem of the catalogue is sound at its defaults", "[slow]") {
  for (const std::string& name : problem_names()) {
    if (name == "zds" || name == "kdv") continue;
    INFO(name);
    const Problem problem = load_problem(name);
    CHECK(problem.name == name);
    const Vector u = checked_default_run(problem);
    if (problem.exact) continue;
    Options finer = problem.defaults;
    finer.steps = finer.steps * 3 / 2;
    CHECK(max_difference(u, final_field(problem, finer)) < 1e-5);
  }
}

TEST_CASE("the example problem file is sound at its defaults") {
  checked_default_run(load_problem(PHISTEP_SOURCE_DIR "/examples/kawahara.toml"));
}

TEST_CASE("the catalogue's exact solutions are the known ones") {
  const Problem nls = load_problem("nls");
  CHECK(max_difference(nls.exact(1), on_grid(nls.grid, [](double x, double) {
                         const Complex top(2 * std::cosh(1), 2 * std::sinh(1));
                         return std::polar(1.0, 1.0) *
                                (top / (2 * std::cosh(1) - std::sqrt(2) * std::cos(x)) - 1.0);
                       })) < 1e-14);
  const Problem kdv = load_problem("kdv-soliton");
  const Vector soliton =
      on_grid(kdv.grid, [](double x, double) { return 3 / std::pow(std::cosh((x - 3) / 2), 2); });
  CHECK(max_difference(kdv.exact(3), soliton) < 1e-13);
  CHECK(max_difference(kdv.exact(83), soliton) < 1e-12);
}

TEST_CASE("burgers agrees with the Cole-Hopf solution") {
  const Problem problem = load_problem("burgers");
  const Vector u = final_field(problem, problem.defaults);
  const double nu = 0.03;
  const double h = 1e-3;
  const auto u0 = [](double s) { return std::exp(-10 * std::pow(std::sin(s / 2), 2)); };
  for (const std::size_t point : {400, 512, 600, 660, 680}) {
    // At t = 1, u is the mean of x - s with the weight exp(-(U(s) + (x - s)^2/2)/(2 nu)), U' = u0.
    const double x = problem.grid.coordinates(0)[point];
    double integral = 0;
    double weights = 0;
    double moment = 0;
    for (int index = -3000; index < 3000; ++index) {
      const double s = x + index * h;
      const double weight = std::exp(-(integral + (x - s) * (x - s) / 2) / (2 * nu));
      weights += weight;
      moment += weight * (x - s);
      integral += h / 6 * (u0(s) + 4 * u0(s + h / 2) + u0(s + h));
    }
    CHECK(std::abs(u[point] - moment / weights) < 1e-9);
  }
}

TEST_CASE("faint modes of the dissipative problems grow at their known rates") {
  using std::numbers::pi;
  const auto matches = [](double growth, double rate) {
    return std::abs(growth - std::exp(rate)) < 1e-7;
  };
  CHECK(matches(growth_of_mode("kuramoto-sivashinsky", 0.5), 0.25 - 0.0625));
  CHECK(matches(growth_of_mode("nikolaevskiy", 0.5), -0.025 + 0.0625 - 0.015625));
  CHECK(matches(growth_of_mode("cahn-hilliard", pi), 0.01 * pi * pi * (1 - 0.001 * pi * pi)));
  const double k = 2 * pi / 50;
  CHECK(
      matches(growth_of_mode("swift-hohenberg", 3 * k, 4 * k), 0.3 - std::pow(1 - 25 * k * k, 2)));
}

TEST_CASE("uniform Swift-Hohenberg data follow their Bernoulli equation") {
  Problem problem = load_problem("swift-hohenberg", {.points = {4, 6}, .parameters = {{"r", 2}}});
  problem.initial = [] { return Vector(24, 0.5); };
  // u' = u - u^3.
  const double expected = 1 / std::sqrt(1 + 3 * std::exp(-2));
  CHECK(max_difference(final_field(problem, {.steps = 200}), Vector(24, expected)) < 1e-10);
}

TEST_CASE("a plane wave of the two-dimensional NLS is followed on a grid that is not square") {
  const Problem problem = Typed{.equation = "i*u_t + u_xx + u_xy + u_yy + |u|^2*u = 0",
                                .initial = "exp(i*(x - y))/2",
                                .domain = R"([[0, "2*pi"], ["-pi", "3*pi"]])",
                                .points = "[9, 20]"}
                              .load();
  const Vector expected =
      on_grid(problem.grid, [](double x, double y) { return std::polar(0.5, x - y - 0.75); });
  CHECK(max_difference(final_field(problem, {.steps = 200}), expected) < 1e-9);
}

TEST_CASE("the Zakharov-Kuznetsov soliton is followed on a grid that is not square") {
  const Problem problem = load_problem("zakharov-kuznetsov", {.points = {150, 135}});
  const Vector expected = on_grid(problem.grid, [](double x, double y) {
    return 6 / std::pow(std::cosh(std::remainder(x + y - 0.2, 48) / 2), 2);
  });
  CHECK(max_difference(final_field(problem, {.end = 0.1, .steps = 20}), expected) < 1e-5);
}

TEST_CASE("data constant in x or in y give the one-dimensional answer") {
  const Options options{.stabilize = "spectral:pi/64", .steps = 100};
  const Vector line = final_field(Typed{"u_t = -u*u_x - u_xxx", "exp(sin(x))"}.load(), options);
  const std::string equation = "u_t = -u*(u_x + u_y) - u_xxx - u_yyy - u_xyy";
  const Vector along_x =
      final_field(Typed{equation, "exp(sin(x))", plane, "[32, 5]"}.load(), options);
  const Vector along_y =
      final_field(Typed{equation, "exp(sin(y))", plane, "[5, 32]"}.load(), options);
  for (std::size_t index = 0; index < 160; ++index) {
    REQUIRE(std::abs(along_x[index] - line[index / 5]) < 1e-12);
    REQUIRE(std::abs(along_y[index] - line[index % 32]) < 1e-12);
  }
}

}  // namespace phistep::test
