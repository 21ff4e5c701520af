#include <phistep/integrators/stabilizer.hpp>
#include <phistep/tests/integrators/systems.hpp>
#include <phistep/tests/support/catch.hpp>

#include <numbers>

namespace phistep::test {

TEST_CASE("stabilizers change L as defined and only hyperviscosity changes the equation") {
  const Problem kdv = load_problem("kdv", {.points = {16}});
  const System plain = make_system(kdv);
  const Vector y(plain.size(), {0.1, 0.2});
  Vector slope(y.size());
  plain.nonlinear(0, y, slope);

  const double k = 3 * std::numbers::pi;
  const double c = 0.022 * 0.022;
  const std::map<std::string, double> damping{{"none", 0},
                                              {"spectral:pi/4", -c * k * k * k},
                                              {"laplacian:pi/3", -std::sqrt(3.0) * c * k * k},
                                              {"shift:16", -16},
                                              {"hyper6:1e2", -1e-5 * 100 * std::pow(k, 6)}};
  for (const auto& [text, expected] : damping) {
    const System changed = stabilize(plain, Stabilizer(text), find_method("erk4"), 0.1);
    Vector changed_slope(y.size());
    changed.nonlinear(0, y, changed_slope);
    const double taken = text.starts_with("hyper") ? 0 : expected;
    CAPTURE(text);
    CHECK(std::abs(std::get<Vector>(changed.linear)[3] - Complex(expected, c * k * k * k)) < 1e-11);
    CHECK(std::abs(changed_slope[3] - (slope[3] - taken * y[3])) < 1e-13);
  }
}

TEST_CASE("stabilizers are read as people write them") {
  for (const char* text : {"spectral:pi/8", "spectral:π/8", "spectral:0.125*pi", "spectral:2pi/16",
                           "spectral: pi / 8 "}) {
    CHECK(Stabilizer(text).amount() == std::numbers::pi / 8);
  }
  const std::map<std::string, std::string> refusals{{"spectrl:1", "did you mean 'spectral'"},
                                                    {"spectral", "spectral:RHO"},
                                                    {"spectral:pi/2", "below pi/2"},
                                                    {"laplacian:-1", "at least 0"},
                                                    {"shift:nan", "finite"},
                                                    {"shift:1/0", "finite"},
                                                    {"shift:1/", "finite"},
                                                    {"shift:1x", "'1x'"},
                                                    {"shift:-1", "negative"},
                                                    {"hyper3:1", "even"},
                                                    {"hyper:1", "whole number"},
                                                    {"none:1", "no number"},
                                                    {"", "unknown"}};
  for (const auto& refusal : refusals) {
    CAPTURE(refusal.first);
    CHECK(contains(message_of<InputError>([&] { return Stabilizer(refusal.first); }),
                   refusal.second));
  }
}

TEST_CASE("auto adds nothing where nothing is needed") {
  const auto choice = [](const System& system, const char* method) {
    return choose_stabilizer(system, find_method(method), Vector(system.size(), 1.0), 0, 1e4, 0.1)
        .stabilizer.text();
  };
  const System waves = manufactured_system({{0, 10}, {0, 55}, {0, 70}});
  CHECK(choice(waves, "erk4") != "none");
  CHECK(choice(waves, "imrk4") == "none");
  CHECK(choice(waves, "rk4") == "none");
  CHECK(choice(manufactured_system({1, -55, -7000}), "erk4") == "none");
  CHECK(choice(manufactured_system({{-5, 10}, {-5, 55}, {-5, 70}}), "erk4") == "none");
  CHECK(choice(scalar_system({0, 55}, [](double t, Complex) { return t; }), "erk4") == "none");
}

TEST_CASE("auto is within a factor of 3 of the best fixed choice on ZDS", "[slow]") {
  // The best is taken from the golden errors.
  std::map<std::pair<std::string, std::size_t>, double> best;
  for (const Row& row : golden_rows("zds_errors.csv")) {
    if (!row.text("stabilize").starts_with("spectral")) continue;
    double& least =
        best.try_emplace({row.text("method"), std::stoul(row.text("steps"))}, 1).first->second;
    least = std::fmin(least, row.number("error"));
  }
  int checked = 0;
  for (const auto& [key, least] : best) {
    if (least < 1e-9 || least > 1e-3) continue;
    const Result result =
        run(load_problem("zds"), {.method = key.first, .end = 40, .steps = key.second});
    CAPTURE(key.first, key.second, result.stabilize);
    CHECK(zds_error(result.state) < 3 * least);
    CHECK(result.warnings.empty());
    ++checked;
  }
  CHECK(checked >= 10);
}

TEST_CASE("auto keeps KdV bounded to t = 1000", "[slow]") {
  const Problem kdv = load_problem("kdv");
  const Vector field = final_field(
      kdv, {.method = GENERATE("erk4", "esdc6", "epbm5"), .end = 1000, .steps = 350000});
  CHECK(max_difference(field, Vector(field.size())) < 2.8);
}

TEST_CASE("auto stabilizes a solution that is driven from rest") {
  // A pulse of forcing builds ZDS's initial value.
  const Problem zds = load_problem("zds");
  System driven = make_system(zds);
  driven.nonlinear = [cubic = driven.nonlinear, shape = initial_modes(zds)](
                         double t, std::span<const Complex> y, std::span<Complex> out) {
    cubic(t, y, out);
    for (std::size_t m = 0; m < out.size(); ++m) out[m] += 4 * std::exp(-4 * t) * shape[m];
  };
  const auto run_with = [&](const char* method, const char* stabilizer) {
    return solve(driven, Vector(driven.size()),
                 {.method = method, .stabilize = stabilizer, .end = 40, .steps = 3000});
  };
  const Vector reference = run_with("imrk4", "none").state;
  CHECK(max_difference(run_with("erk4", "auto").state, reference) < 1e-4);
  const Result spoiled = run_with("erk4", "none");
  CHECK(max_difference(spoiled.state, reference) > 1e-2);
  CHECK(spoiled.warnings.size() == 1);
}

TEST_CASE("auto allows little growth in fast modes that the solution holds") {
  Problem bump = load_problem("zds", {.points = {192}});
  bump.initial = [x = bump.grid.coordinates(0)] {
    Vector field;
    for (const double point : x) field.emplace_back(1 + 0.01 / std::pow(std::cosh(point), 2));
    return field;
  };
  const Vector reference = final_field(bump, {.method = "imrk5", .end = 10, .steps = 10000});
  const auto error = [&](const char* stabilizer) {
    return max_difference(final_field(bump, {.stabilize = stabilizer, .end = 10, .steps = 1000}),
                          reference);
  };
  CHECK(error("none") > 100 * error("spectral:pi/32"));
  CHECK(error("auto") < 3 * error("spectral:pi/32"));
}

TEST_CASE("auto finds a coupling that acts in one band of a large system", "[slow]") {
  // Frequencies from 1 to 4^9, of which N couples only those near 4^5 to their conjugates.
  const std::size_t size = 1 << 18;
  Vector linear(size);
  for (std::size_t k = 0; k < size; ++k) linear[k] = {0, static_cast<double>(k + 1)};
  const System system{linear, [](double, std::span<const Complex> y, std::span<Complex> out) {
                        std::ranges::fill(out, 0);
                        for (std::size_t k = 300; k < 1000; ++k) out[k] = std::conj(y[k]);
                      }};
  const StabilizerChoice choice =
      choose_stabilizer(system, find_method("erk4"), Vector(size, 1.0), 0, 100, 0.01);
  CHECK(choice.stabilizer.amount() > 0);
}

TEST_CASE("a forced fast mode is not taken for the instability") {
  const Problem zds = load_problem("zds");
  System forced = make_system(zds);
  forced.nonlinear = [cubic = forced.nonlinear](double t, std::span<const Complex> y,
                                                std::span<Complex> out) {
    cubic(t, y, out);
    out[35] += 1e-2 * std::exp(-9 * (t - 4) * (t - 4));
  };
  CHECK(solve(forced, initial_modes(zds), {.stabilize = "none", .end = 5, .steps = 500})
            .warnings.empty());
}

TEST_CASE("the instability is reported though nothing overflows and clean runs stay silent") {
  const Problem zds = load_problem("zds");
  const auto warnings = [&](const char* method, const char* stabilizer, double end,
                            std::size_t steps) {
    const Result result =
        run(zds, {.method = method, .stabilize = stabilizer, .end = end, .steps = steps});
    REQUIRE(result.outcome == Outcome::completed);
    return result.warnings;
  };
  const std::vector<std::string> spoiled = warnings("erk4", "none", 40, 2000);
  REQUIRE(spoiled.size() == 1);
  CHECK(contains(spoiled[0], "auto"));
  CHECK(warnings("erk4", "none", 2, 100).empty());
  CHECK(warnings("erk4", "spectral:pi/128", 40, 2000).empty());
  CHECK(warnings("erk4", "hyper8:1e4", 40, 2310).empty());
  CHECK(warnings("imrk4", "none", 40, 2000).empty());
}

}  // namespace phistep::test
