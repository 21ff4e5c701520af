#include <phistep/integrators/internal/run.hpp>
#include <phistep/tests/integrators/systems.hpp>
#include <phistep/tests/support/catch.hpp>

#include <optional>
#include <utility>

namespace phistep::test {

namespace {

Complex no_forcing(double /*t*/, Complex /*y*/) {
  return 0;
}

}  // namespace

TEST_CASE("a step that does not divide the interval still ends at the end") {
  const Result result =
      solve(scalar_system(-1, no_forcing), Vector{1}, {.end = 0.0559, .step_size = 1e-3});
  CHECK(result.time == 0.0559);
  CHECK(result.steps == 56);
  CHECK(std::abs(result.state[0] - 0.9456336945318386) < 1e-14);
  CHECK(solve(scalar_system(-1, no_forcing), Vector{1}, {.end = 0.07, .step_size = 0.01}).steps ==
        7);
}

TEST_CASE("time starts at the start time") {
  for (const Method& method : methods()) {
    if (method.order < 2) continue;
    const Result result = solve(scalar_system(0, [](double t, Complex) { return t; }), Vector{0},
                                {.method = method.name, .start = 100, .end = 101, .steps = 8});
    CAPTURE(method.name);
    CHECK(std::abs(result.state[0] - 100.5) < 1e-9);
  }
}

TEST_CASE("snapshots between steps are exact for a linear equation") {
  std::vector<double> times;
  const Result result = solve(scalar_system({0, 100}, no_forcing), Vector{1},
                              {.end = 0.2, .step_size = 0.1, .snapshots = 4},
                              [&](double t, std::span<const Complex> y) {
                                times.push_back(t);
                                CHECK(std::abs(y[0] - std::polar(1.0, 100 * t)) < 1e-14);
                              });
  REQUIRE(times.size() == 5);
  CHECK(times[1] == 0.05);
  CHECK(times[4] == 0.2);
  CHECK(result.stabilize == "none");
}

TEST_CASE("snapshots between steps are as accurate as the steps and do not change them") {
  const System system = manufactured_system({{0, 1}, -2, {0, 4}});
  for (const Method& method : methods()) {
    const auto worst_error = [&](std::size_t snapshots, Vector& last) {
      double worst = 0;
      last = solve(system, manufactured_solution(0),
                   {.method = method.name, .steps = 40, .snapshots = snapshots},
                   [&](double t, std::span<const Complex> y) {
                     worst = std::max(worst, max_difference(y, manufactured_solution(t)));
                   })
                 .state;
      return worst;
    };
    Vector on_steps;
    Vector between;
    CAPTURE(method.name);
    CHECK(worst_error(7, between) < 1.5 * worst_error(40, on_steps) + 1e-14);
    CHECK(on_steps == between);
  }
}

TEST_CASE("a run that overflows stops there and keeps the snapshots so far") {
  // y = 1 / (1 - t)
  int snapshots = 0;
  const Result result = solve(scalar_system(0, [](double, Complex y) { return y * y; }), Vector{1},
                              {.end = 3, .steps = 3000, .snapshots = 4},
                              [&](double, std::span<const Complex>) { ++snapshots; });
  CHECK(result.outcome == Outcome::overflowed);
  CHECK(std::abs(result.time - 1) < 0.01);
  CHECK(result.evaluations < 4100);
  CHECK(snapshots == 2);
}

TEST_CASE("a saved run goes on bit for bit") {
  // N grows, so that auto changes its choice on the way.
  const Problem zds = load_problem("zds");
  System system = make_system(zds);
  system.nonlinear = [cubic = system.nonlinear](double t, std::span<const Complex> y,
                                                std::span<Complex> out) {
    cubic(t, y, out);
    for (Complex& value : out) value *= t / 6;
  };
  const Options options =
      GENERATE(Options{.method = "epbm5", .end = 12, .steps = 800, .snapshots = 7},
               Options{.method = "eab4", .end = 3, .steps = 800, .snapshots = 7},
               Options{.end = 12, .tolerance = 1e-7, .snapshots = 7});
  std::vector<Vector> seen;
  const Observer observer = [&](double, std::span<const Complex> y) {
    seen.emplace_back(y.begin(), y.end());
  };
  const Result whole = solve(system, initial_modes(zds), options, observer);
  const std::vector<Vector> expected = std::exchange(seen, {});

  std::optional<detail::RunState> saved;
  for (bool going = true; going;) {
    const auto part = detail::start_run(detail::to_split_system(system), initial_modes(zds),
                                        detail::resolved(options), observer);
    if (saved) part->restore(*saved);
    going = part->advance(saved ? 33 : 1);
    saved = part->save();
  }
  CHECK(whole.stabilize != "none");
  CHECK(seen == expected);
  CHECK(saved->evaluations == whole.evaluations);
}

TEST_CASE("threads do not change the result of a large system") {
  const Problem problem = load_problem("kdv", {.points = {40000}});
  Options options{.method = "epbm5", .stabilize = "spectral:pi/64", .end = 1e-4, .steps = 3};
  const Vector serial = run(problem, options).state;
  options.threads = 3;
  CHECK(run(problem, options).state == serial);
}

TEST_CASE("bad options are refused by name") {
  const auto refusal = [](const Options& options) {
    return message_of<InputError>([&] { solve(scalar_system(1, no_forcing), Vector{1}, options); });
  };
  CHECK(contains(refusal({}), "exactly one"));
  CHECK(contains(refusal({.steps = 1, .tolerance = 0.1}), "exactly one"));
  CHECK(contains(refusal({.step_size = -1}), "step size"));
  CHECK(contains(refusal({.step_size = std::nan("")}), "step size"));
  CHECK(contains(refusal({.step_size = 1e-300}), "more than"));
  CHECK(contains(refusal({.end = 0, .steps = 1}), "end time"));
  CHECK(contains(refusal({.end = std::nan(""), .steps = 1}), "end time"));
  CHECK(contains(refusal({.steps = 1, .snapshots = 0}), "snapshots"));
  CHECK(contains(refusal({.steps = 1, .threads = 0}), "threads"));
  CHECK(contains(refusal({.tolerance = 1e-20}), "double precision"));
  CHECK(contains(refusal({.method = "epbm5", .tolerance = 1e-6}), "one-step exponential"));
  CHECK(contains(refusal({.stabilize = "hyper4:1", .steps = 1}), "wavenumbers_squared"));
}

}  // namespace phistep::test
