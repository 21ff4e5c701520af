#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/fields.hpp>

#include <numbers>

namespace phistep::test {

TEST_CASE("ZDS and KdV conserve their invariants") {
  const Problem problem = load_problem(GENERATE("zds", "kdv"));
  // A rougher start than the paper's, so that every part of each density matters.
  Vector initial = initial_modes(problem);
  initial[2] += Complex(0.2, 0.1);
  initial[5] += 0.05;
  const Result result = solve(make_system(problem), initial,
                              {.method = "esdc6", .stabilize = "none", .end = 0.5, .steps = 500});
  REQUIRE(problem.invariants.size() == 3);
  for (const Invariant& invariant : problem.invariants) {
    CAPTURE(problem.name, invariant.name);
    CHECK(std::abs(invariant_value(problem, invariant, result.state) -
                   invariant_value(problem, invariant, initial)) < 1e-9);
  }
}

TEST_CASE("the invariants of KdV are the integrals of the initial cosine") {
  const Problem kdv = load_problem("kdv");
  const std::array<double, 3> expected{0, 1, std::pow(0.022 * std::numbers::pi, 2) / 2};
  for (std::size_t i = 0; i < expected.size(); ++i) {
    CHECK(std::abs(invariant_value(kdv, kdv.invariants[i], initial_modes(kdv)) - expected[i]) <
          1e-14);
  }
}

TEST_CASE("settings that a problem does not have are refused") {
  CHECK(contains(message_of<InputError>([] {
                   load_problem("kdv", {.parameters = {{"detla", 1}}});
                 }),
                 "did you mean 'delta'"));
  CHECK(contains(message_of<InputError>([] { load_problem("kdv", {.points = {8, 8}}); }), "1-D"));
}

}  // namespace phistep::test
