#include <phistep/integrators/methods/scheme.hpp>
#include <phistep/integrators/stabilizer.hpp>
#include <phistep/integrators/stepper.hpp>
#include <phistep/tests/integrators/systems.hpp>
#include <phistep/tests/support/allocations.hpp>
#include <phistep/tests/support/catch.hpp>

namespace phistep::test {

TEST_CASE("no step allocates") {
  const Problem problem = load_problem(GENERATE("zds", "kdv"));
  const Vector initial = initial_modes(problem);
  for (const Method& method : methods()) {
    const std::size_t at_first = allocation_count();
    Stepper stepper(
        method, stabilize(make_system(problem), Stabilizer("spectral:pi/128"), method, 1e-5), 1e-5);
    const std::size_t before = allocation_count();
    stepper.start(0, initial);
    for (int step = 0; step < 5; ++step) stepper.step();
    const std::size_t after = allocation_count();
    CAPTURE(method.name);
    CHECK(before > at_first);
    CHECK(after == before);
  }
}

TEST_CASE("a resumed stepper goes on bit for bit") {
  const System system = manufactured_system({{0, 1}, -2, {0, 30}});
  const std::size_t pause = GENERATE(0, 1, 50);
  for (const Method& method : methods()) {
    Stepper whole(method, system, 0.01);
    whole.start(3, manufactured_solution(3));
    while (whole.steps() < pause) whole.step();
    Stepper resumed(method, system, 0.01);
    resumed.resume(3, pause, whole.memory());
    for (Stepper* stepper : {&whole, &resumed}) {
      while (stepper->steps() < 100) stepper->step();
    }
    CAPTURE(method.name, pause);
    CHECK(resumed.memory() == whole.memory());
    CHECK(resumed.time() == 4);
  }
}

TEST_CASE("the weights of an imaginary L stay complex") {
  Stepper stepper(find_method("erk4"), scalar_system({0, 1}, [](double, Complex) { return 1.0; }),
                  1);
  stepper.start(0, Vector{0});
  stepper.step();
  // (e^i - 1) / i
  CHECK(std::abs(stepper.state()[0] - Complex(0.8414709848078965, 0.4596976941318603)) < 1e-15);
}

TEST_CASE("a sum may have any number of terms, and may hold its own target") {
  // y + h (1 + 2 + ... + n) N / (n (n + 1) / 2), with y in any place, is Euler's method.
  const std::size_t slopes = GENERATE(12, 13, 40);
  const std::size_t place = GENERATE(0, 5, 12);
  auto scheme = std::make_shared<detail::Scheme>();
  detail::ProgramWriter step(*scheme, scheme->step);
  std::vector<detail::Term> terms;
  for (std::size_t i = 1; i <= slopes; ++i) {
    terms.push_back({2.0 * static_cast<double>(i) / static_cast<double>(slopes * (slopes + 1)) *
                         detail::phi_of(0),
                     scheme->add_slope()});
    step.evaluate(terms.back().source, 0, detail::solution);
  }
  terms.insert(terms.begin() + static_cast<std::ptrdiff_t>(place),
               {detail::phi_of(0), detail::solution});
  step.sum(detail::solution, terms);
  Stepper stepper({.name = "long", .scheme = scheme},
                  scalar_system(0, [](double, Complex y) { return y; }), 0.5);
  stepper.start(0, Vector{2});
  stepper.step();
  CHECK(std::abs(stepper.state()[0] - 3.0) < 1e-14);
}

TEST_CASE("a stepper refuses what it cannot use") {
  const Method method = find_method("erk4");
  const System system = manufactured_system({1, 2, 3});
  CHECK_THROWS_AS(Stepper(method, system, 0), InputError);
  CHECK_THROWS_AS(Stepper(method, system, std::nan("")), InputError);
  CHECK_THROWS_AS(Stepper(Method{}, system, 1), InputError);
  CHECK_THROWS_AS(Stepper(method, {Vector{1}, nullptr}, 1), InputError);
  CHECK_THROWS_AS(Stepper(method, manufactured_system({1, HUGE_VAL, 3}), 1), InputError);
  Stepper stepper(method, system, 1);
  CHECK_THROWS_AS(stepper.start(0, Vector(2)), InputError);
  CHECK_THROWS_AS(stepper.start(0, Vector(3, std::nan(""))), InputError);
  CHECK_THROWS_AS(stepper.resume(0, 0, Vector(4)), InputError);
}

}  // namespace phistep::test
