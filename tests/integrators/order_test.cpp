#include <phistep/integrators/methods/order_conditions.hpp>
#include <phistep/integrators/stepper.hpp>
#include <phistep/tests/integrators/systems.hpp>
#include <phistep/tests/support/catch.hpp>

namespace phistep::test {

namespace {

/// The order over the last doubling of the steps before round-off sets in.
double observed_order(const System& system, Options options) {
  double previous = 0;
  double order = 0;
  for (int steps = 5; steps <= 1280; steps *= 2) {
    // The step size does not quite divide the interval.
    options.step_size = (options.end - options.start) / (steps - 0.4);
    const Result result = solve(system, manufactured_solution(options.start), options);
    const double error = max_difference(result.state, manufactured_solution(options.end));
    if (error < 1e-12) break;
    if (previous > 0) order = std::log2(previous / error);
    previous = error;
  }
  return order;
}

std::vector<Method> methods_and_family_members() {
  std::vector<Method> all = methods();
  for (const char* name : {"esdc:3:1", "esdc:5:0", "epbm:4:2", "epbm:5:0", "epbm:3:1:1/2",
                           "epbm:4:0:2", "epbm:4:1:2"}) {
    all.push_back(find_method(name));
  }
  return all;
}

}  // namespace

TEST_CASE("every method converges at its order") {
  const Vector diagonal = GENERATE(Vector{-1, -2.5, 0}, Vector{{0, 1}, {0, -2.5}, {0, 4}});
  const std::string stabilize = GENERATE("none", "spectral:pi/16");
  for (const Method& method : methods_and_family_members()) {
    const double order =
        observed_order(manufactured_system(diagonal),
                       {.method = method.name, .stabilize = stabilize, .start = 1, .end = 2.5});
    CAPTURE(method.name, stabilize, diagonal[0]);
    CHECK(order > method.order - 0.35);
    // ESDC of odd order has a quadrature of the next, whose error prevails until round-off.
    // So does the error of order 5 in etd35.
    if (!method.name.starts_with("esdc") && method.name != "etd35") {
      CHECK(order < method.order + 0.9);
    }
  }
}

TEST_CASE("the order conditions give every method the order that it is listed with", "[slow]") {
  for (const Method& method : methods_and_family_members()) {
    CAPTURE(method.name);
    const detail::Scheme& scheme = *method.scheme;
    CHECK(detail::find_order(scheme).order == method.order);
    CHECK((scheme.claimed_order == 0 || scheme.claimed_order == method.order));
    CHECK(detail::is_exact_for_linear(scheme) == method.exponential);
    if (scheme.estimating_step.empty()) continue;
    CHECK(detail::find_estimate_order(scheme, method.order) == scheme.estimate_order);
  }
}

TEST_CASE("every stabilizer keeps the order of the paper's methods") {
  const std::string stabilize = GENERATE("laplacian:pi/8", "shift:1", "hyper4:1");
  for (const char* name : {"erk4", "esdc6", "epbm5", "imrk4", "rk4"}) {
    CAPTURE(name, stabilize);
    CHECK(observed_order(manufactured_system({{0, 1}, {0, -2.5}, {0, 4}}),
                         {.method = name, .stabilize = stabilize, .end = 1.5}) >
          find_method(name).order - 0.35);
  }
}

TEST_CASE("every method evaluates N as often as its definition says") {
  // In ten steps: stages; (nodes - 1)(sweeps + 1); 2 (q - 1) and a start of (q + 1)(q - 1);
  // one, after order - 1 steps of erk4; for each flow, the stages of a substep.
  const std::map<std::string, std::size_t> expected{
      {"erk1", 10},      {"erk2", 20},     {"erk3", 30},       {"erk4", 40},
      {"etdrk4", 40},    {"hochost4", 50}, {"lawson4", 40},    {"eab2", 13},
      {"eab3", 16},      {"eab4", 19},     {"esdc2", 30},      {"esdc3", 60},
      {"esdc4", 100},    {"esdc5", 150},   {"esdc6", 210},     {"esdc7", 280},
      {"esdc8", 360},    {"epbm2", 23},    {"epbm3", 48},      {"epbm4", 48},
      {"epbm5", 104},    {"epbm6", 104},   {"epbm7", 168},     {"epbm8", 168},
      {"imrk2", 30},     {"imrk3", 40},    {"imrk4", 60},      {"imrk5", 80},
      {"rk4", 40},       {"etd3rk", 30},   {"etd34", 40},      {"etd35", 60},
      {"exprk5s8", 80},  {"exprk4s6", 60}, {"exprk5s10", 100}, {"lawson54", 60},
      {"lawson87", 130}, {"eab5", 22},     {"pec524", 26},     {"pecec433", 32},
      {"sbdf3", 16},     {"rk443", 40},    {"strang", 40},     {"blanes-moan6", 700}};
  const std::string stabilize = GENERATE("none", "spectral:pi/16");
  for (const Method& method : methods()) {
    std::size_t calls = 0;
    const System system = scalar_system({0, 1}, [&](double t, Complex y) {
      ++calls;
      return t * y;
    });
    const Result result =
        solve(system, Vector{1}, {.method = method.name, .stabilize = stabilize, .steps = 10});
    CAPTURE(method.name);
    CHECK(result.evaluations == calls);
    if (!is_splitting(*method.scheme)) CHECK(method.evaluations(10) == calls);
    if (expected.contains(method.name)) CHECK(calls == expected.at(method.name));
    CHECK(!method.source.empty());
  }
}

TEST_CASE(
    "exponential methods but Lawson's and splittings are exact for a constant N however stiff") {
  for (const Method& method : methods()) {
    if (!method.exponential || method.name.starts_with("lawson") || is_splitting(*method.scheme)) {
      continue;
    }
    for (const Complex lambda : {Complex(0, 1), Complex(0, 300), Complex(-4e4, 0)}) {
      const Result result =
          solve(scalar_system(lambda, [](double, Complex) { return 1.0; }), Vector{0},
                {.method = method.name, .stabilize = "none", .steps = 5});
      CAPTURE(method.name, lambda);
      CHECK(std::abs(result.state[0] * lambda - (std::exp(lambda) - 1.0)) < 1e-12);
    }
  }
}

TEST_CASE("methods are found by name or by their parameters") {
  CHECK(contains(message_of<InputError>([] { find_method("ekr4"); }), "did you mean 'erk4'"));
  CHECK(contains(message_of<InputError>([] { find_method("esdc:9:2"); }), "from 2 to 8"));
  CHECK(contains(message_of<InputError>([] { find_method("epbm:5"); }), "NODES:CORRECTIONS"));
  CHECK(contains(message_of<InputError>([] { find_method("epbm:5:1:0"); }), "alpha"));
  const auto state = [](const char* name) {
    return solve(manufactured_system({-1, -2, -3}), manufactured_solution(0),
                 {.method = name, .steps = 4})
        .state;
  };
  CHECK(state("esdc6") == state("esdc:4:6"));
  CHECK(state("epbm5") == state("epbm:5:1"));
}

}  // namespace phistep::test
