#include <phistep/integrators/methods/scheme.hpp>
#include <phistep/tests/integrators/systems.hpp>
#include <phistep/tests/support/catch.hpp>

#include <numbers>

namespace phistep::test {

TEST_CASE("every method's error is estimated within a factor of 10", "[slow]") {
  for (const Method& method : methods()) {
    const double rate = longest_backward_step(*method.scheme) > 0 ? -10 : -20;
    const System system = manufactured_system({{0, 1}, rate, {0, 4}});
    for (const std::size_t steps : {4, 21, 60}) {
      // So short a run is all start-up.
      if (steps <= method.scheme->opening_steps) continue;
      CAPTURE(method.name, steps);
      Options options{
          .method = method.name, .start = 1, .end = 2, .steps = steps, .snapshots = steps};
      double worst = 1e-14;
      const Result plain = solve(
          system, manufactured_solution(1), options, [&](double t, std::span<const Complex> y) {
            const Vector exact = manufactured_solution(t);
            worst = std::max(worst, max_difference(y, exact) / max_difference(exact, Vector(3)));
          });
      CHECK(!plain.error_estimate);
      options.check = true;
      const Result checked = solve(system, manufactured_solution(1), options);
      CHECK(checked.state == plain.state);
      const double estimate = std::max(checked.error_estimate.value(), 1e-14);
      CHECK(std::abs(std::log10(std::min(estimate, 1.0) / std::min(worst, 1.0))) < 1);
      CHECK(checked.warnings.empty() == (estimate <= 1e-3));
    }
  }
}

TEST_CASE("the check names chaos in the Lorenz system") {
  const auto lorenz = [](double, std::span<const Complex> y, std::span<Complex> out) {
    out[0] = 10.0 * y[1];
    out[1] = y[0] * (28.0 - y[2]);
    out[2] = y[0] * y[1];
  };
  const Result result = solve({Vector{-10, -1, -8.0 / 3}, lorenz}, Vector{1, 1, 20},
                              {.end = 80, .steps = 40000, .check = true});
  REQUIRE(result.warnings.size() == 1);
  CHECK(contains(result.warnings[0], "amplifies rounding errors"));
}

TEST_CASE("adaptive steps do not keep time with a forcing of which nothing is known") {
  using std::numbers::pi;
  const auto forcing = [](double t, Complex) { return std::cos(2 * pi * t); };
  const Result result =
      solve(scalar_system(-0.1, forcing), Vector{1}, {.end = 4096, .tolerance = 1e-6});
  CHECK(std::abs(result.state[0] - 0.1 / (0.01 + 4 * pi * pi)) < 1e-5);
}

TEST_CASE("adaptive steps do not crawl once N has decayed to its rounding") {
  const auto cancelling = [](double, Complex y) { return std::exp(y) - 1.0; };
  const Result result =
      solve(scalar_system(-3, cancelling), Vector{1}, {.end = 40, .tolerance = 1e-8});
  CHECK(result.outcome == Outcome::completed);
  CHECK(result.steps < 3000);
  CHECK(std::abs(result.state[0]) < 1e-14);
}

TEST_CASE("an N that is not finite is told from a solution that overflows") {
  const auto root = [](double, Complex y) { return -std::sqrt(y.real()); };
  CHECK(contains(solve(scalar_system(0, root), Vector{1}, {.end = 3, .steps = 10}).warnings.at(0),
                 "N is not finite"));
  const auto square = [](double, Complex y) { return y * y; };
  CHECK(solve(scalar_system(0, square), Vector{1}, {.end = 3, .steps = 100}).warnings.empty());
}

}  // namespace phistep::test
