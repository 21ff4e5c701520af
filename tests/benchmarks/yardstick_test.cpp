#include <phistep/benchmarks/yardsticks/phi_alternatives.hpp>
#include <phistep/benchmarks/yardsticks/yardstick.hpp>
#include <phistep/integrators/phi.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/fields.hpp>

namespace phistep::test {

namespace {

template <class Make>
double distance_after_200_steps(benchmarks::Workload workload, const Make& make) {
  workload.step_size = 2e-3;
  const auto yardstick = make(workload);
  detail::SchemeStepper ours = workload.started();
  for (; ours.steps() < 200; ours.step()) yardstick->step();
  return max_difference(yardstick->state(), ours.state());
}

}  // namespace

TEST_CASE("the plain implementations give phistep's answer") {
  const std::string problem = GENERATE("zds", "kdv");
  const std::string method = GENERATE("erk4", "esdc6", "epbm5");
  CHECK(distance_after_200_steps({problem, 128, method}, benchmarks::make_plain) < 1e-12);
}

#ifdef PHISTEP_WITH_ARKODE
TEST_CASE("ARKODE gives the answer of IMRK4") {
  const std::string problem = GENERATE("zds", "kdv");
  CHECK(distance_after_200_steps({problem, 128, "imrk4", "none"}, benchmarks::make_arkode) < 1e-12);
}
#endif

TEST_CASE("the other algorithms for phi are right where they are meant to be") {
  const Complex z = GENERATE(Complex(1e-3, 0), Complex(-4, 7));
  for (int order = 0; order <= 4; ++order) {
    CHECK(std::abs(benchmarks::contour_phi(order, z) - phi(order, z)) < 1e-14);
    CHECK(std::abs(benchmarks::squaring_phi(order, z) - phi(order, z)) < 1e-14);
  }
}

}  // namespace phistep::test
