#include <phistep/tests/cli/checked.hpp>
#include <phistep/tests/support/catch.hpp>

namespace phistep::test {

TEST_CASE("solve names the flow of a splitting, and counts its evaluations") {
  const std::tuple<const char*, std::string, int> runs[] = {
      {"zds", "exact", 10}, {"sine-gordon", "pointwise", 10}, {"kdv", "substeps", 40}};
  for (const auto& [problem, kind, evaluations] : runs) {
    const Solved solved =
        solve_named(problem + std::string(" --method strang --end 0.01 --steps 10"));
    CHECK(solved.says("\nflow of N: " + kind));
    CHECK(solved.stats["flow"] == kind);
    CHECK(solved.stats["evaluations"] == evaluations);
  }
  const Solved other = solve_named("zds --end 0.01");
  CHECK(!other.says("flow of N"));
  CHECK(!other.stats.contains("flow"));
}

TEST_CASE("the check warns of the resonance of a splitting") {
  // The error that a separate NumPy program finds. With 200 steps it is 1.06e-6.
  constexpr double error = 3.3e-4;
  const Solved solved = solve_named("zds --method blanes-moan6 --steps 240");
  CHECK(solved.blames("steps"));
  CHECK(solved.estimate() > error / 3);
  CHECK(solved.estimate() < error * 3);
}

TEST_CASE("a splitting meets the accuracy that is asked for") {
  const std::pair<const char*, double> runs[] = {
      {"nls --method strang --accuracy 1e-4", 1e-4},
      {"nls --method blanes-moan4 --accuracy 1e-7", 1e-7},
      {"sine-gordon --end 2 --method blanes-moan6 --accuracy 1e-8", 1e-8}};
  for (const auto& [run, accuracy] : runs) {
    const Solved solved = solve_named(run);
    CHECK(solved.is_quiet());
    CHECK(solved.stats["true_error"] < accuracy);
  }
}

TEST_CASE("a NaN inside a flow is traced to its cause") {
  const std::pair<const char*, const char*> cases[] = {
      {"u_t = i*u_xx + i*sqrt(1 - |u|^2)*u", "'sqrt(1 - |u|^2)' is the root of a negative number"},
      {"u_t = u_x - 2 - sqrt(u)", "'sqrt(u)' is the root of a negative number"}};
  const std::string options =
      std::string("--method strang --steps 100") + GENERATE("", " --check off");
  for (const auto& [equation, cause] : cases) {
    const Solved solved =
        solve_typed({equation, "0.7 + 0.2*cos(x) - 0.15*cos(2*x)", "32", "3"}, options);
    CHECK(solved.says("N was not finite"));
    CHECK(solved.says(cause));
  }
}

}  // namespace phistep::test
