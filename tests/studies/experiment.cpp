#include <phistep/studies/convergence/results.hpp>
#include <phistep/studies/experiment.hpp>
#include <phistep/tests/support/catch.hpp>

#include <cmath>

namespace phistep::studies {

TEST_CASE("a task carries the result of solve") {
  const Problem problem = load_problem("zds");
  const Options options{.end = 4, .steps = 100, .snapshots = 2};
  const Result result = solve(make_system(problem), initial_modes(problem), options);
  const Trajectory run =
      to_trajectory(solve_task(detail::load_model("zds"), detail::resolved(options)).run());
  CHECK(run.completed);
  CHECK(run.stabilize == result.stabilize);
  CHECK(run.evaluations == 400);
  REQUIRE(run.snapshots.size() == 3);
  CHECK(run.snapshots.front() == initial_modes(problem));
  CHECK(run.snapshots.back() == result.state);
}

TEST_CASE("the relative error is in the maximum norm") {
  CHECK(relative_error(Vector{{1, 1}, -4}, Vector{1, -4}) == 0.25);
  CHECK(std::isnan(relative_error(Vector{NAN, -4}, Vector{1, -4})));
}

TEST_CASE("runs are ranked among those that meet the target") {
  const Findings findings{{},
                          {{.method = "blown", .error = NAN, .evaluations = 1, .seconds = 1},
                           {.method = "rough", .error = 0.1, .evaluations = 2, .seconds = 2},
                           {.method = "frugal", .error = 0.001, .evaluations = 3, .seconds = 4},
                           {.method = "fast", .error = 0.01, .evaluations = 4, .seconds = 3}}};
  CHECK(rank_runs(findings, 0.01).fastest->method == "fast");
  CHECK(rank_runs(findings, 0.01).fewest_evaluations->method == "frugal");
  CHECK(rank_runs(findings, 1e-9).fastest == nullptr);
  CHECK(rank_runs(findings, 1e-9).most_accurate->method == "frugal");
}

TEST_CASE("a study runs no more at once than fit in memory") {
  const Study study{{detail::load_model("kdv", {{1 << 16}})},
                    "",
                    {find_method("erk4")},
                    {Stabilizer("none")},
                    {10, 20}};
  CHECK(check_study(study, 1e8) < check_study(study, 1e9) / 5);
  CHECK_THROWS_AS(check_study(study, 1e6), InputError);
}

}  // namespace phistep::studies
