#include <phistep/integrators/methods/scheme.hpp>
#include <phistep/tests/integrators/systems.hpp>
#include <phistep/tests/support/catch.hpp>

namespace phistep::test {

TEST_CASE("the error on ZDS follows the tolerance", "[slow]") {
  const Problem zds = load_problem("zds");
  double previous = 1;
  for (const double tolerance : {1e-6, 1e-8, 1e-10}) {
    const Result result = run(zds, {.end = 40, .tolerance = tolerance});
    const double error = zds_error(result.state);
    CAPTURE(tolerance, result.evaluations, result.stabilize);
    CHECK(error < previous / 10);
    CHECK(result.precomputations < 20);
    CHECK(result.warnings.empty());
    if (tolerance == 1e-8) {
      CHECK(error < 1e-5);
      CHECK(result.evaluations < 50000);
    }
    previous = error;
  }
}

TEST_CASE("every one-step exponential method adapts and hits the output times") {
  for (const Method& method : methods()) {
    if (!method.one_step || !method.exponential) continue;
    CAPTURE(method.name);
    const double tolerance = method.order < 3 ? 1e-5 : 1e-9;
    const double stiff_rate = longest_backward_step(*method.scheme) > 0 ? -10 : -200;
    std::vector<double> times;
    double worst = 0;
    const Result result =
        solve(manufactured_system({{0, 1}, stiff_rate, {0, 4}}), manufactured_solution(1),
              {.method = method.name, .start = 1, .end = 2, .tolerance = tolerance, .snapshots = 4},
              [&](double t, std::span<const Complex> y) {
                times.push_back(t);
                worst = std::max(worst, max_difference(y, manufactured_solution(t)));
              });
    CHECK(times == std::vector<double>{1, 1.25, 1.5, 1.75, 2});
    CHECK(worst < 2 * tolerance * static_cast<double>(result.steps));
  }
}

TEST_CASE("steps shrink for a burst and grow again") {
  const auto burst = [](double t, Complex) { return 1 / (1e-6 + (t - 0.5) * (t - 0.5)); };
  const Result result = solve(scalar_system(0, burst), Vector{0}, {.tolerance = 1e-10});
  CHECK(std::abs(result.state[0] / (2e3 * std::atan(500.0)) - 1.0) < 1e-8);
  CHECK(result.rejected_steps > 0);
  CHECK(result.steps < 1000);
}

TEST_CASE("a solution that leaves zero slowly is no obstacle") {
  const Result result =
      solve(scalar_system(0, [](double t, Complex) { return 8 * std::pow(t, 7); }), Vector{0},
            {.tolerance = 1e-9});
  CHECK(result.outcome == Outcome::completed);
  CHECK(std::abs(result.state[0] - 1.0) < 1e-7);
}

TEST_CASE("a pulse of forcing is found after a quiet spell and from rest") {
  const auto pulse = [](double t, Complex) { return t > 5.1 && t < 6.1 ? 1.0 : 0.0; };
  for (const double start : {0.0, 1.0}) {
    const Result result =
        solve(scalar_system(0, pulse), Vector{start}, {.end = 10, .tolerance = 1e-8});
    CHECK(result.outcome == Outcome::completed);
    CHECK(std::abs(result.state[0] - (start + 1)) < 1e-6);
  }
}

TEST_CASE("a collapsing step ends the run") {
  const Result singular = solve(scalar_system(0, [](double, Complex y) { return y * y; }),
                                Vector{1}, {.end = 2, .tolerance = 1e-8});
  CHECK(singular.outcome == Outcome::step_collapsed);
  CHECK(std::abs(singular.time - 1) < 1e-6);

  const Result crawling =
      solve(scalar_system(0, [](double, Complex y) { return -1e11 * (y - 1.0); }), Vector{2},
            {.tolerance = 1e-3});
  CHECK(crawling.outcome == Outcome::step_collapsed);
}

}  // namespace phistep::test
