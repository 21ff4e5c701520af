// Run under Callgrind, this dumps an instruction count for each tracked benchmark.
// It fails if a step allocates, which no toolchain excuses.

#include <phistep/benchmarks/workload.hpp>
#include <phistep/tests/support/allocations.hpp>

#include <fmt/format.h>
#include <valgrind/callgrind.h>

#include <cstdio>
#include <exception>
#include <optional>

namespace phistep::benchmarks {
namespace {

template <class Action>
void count_instructions(const std::string& name, const Action& action) {
  CALLGRIND_ZERO_STATS;
  action();
  CALLGRIND_DUMP_STATS_AT(name.c_str());
}

/// Returns whether the steps allocated nothing.
bool count_step(const std::string& name, const Workload& workload) {
  detail::SchemeStepper stepper = workload.started();
  const std::size_t before = test::allocation_count();
  while (stepper.steps() < 6) stepper.step();  // past a multistep method's opening
  count_instructions(name, [&] { stepper.step(); });
  const std::size_t allocations = test::allocation_count() - before;
  if (allocations > 0) fmt::print(stderr, "{}: {} allocations in 7 steps\n", name, allocations);
  return allocations == 0;
}

bool count_all() {
  bool clean = true;
  for (const Method& method : methods()) {
    clean &= count_step("step/zds/" + method.name, {"zds", 128, method.name});
    Workload kdv("kdv", 512, method.name);
    clean &= count_step("step/kdv/" + method.name, kdv);

    std::optional<detail::SchemeStepper> stepper = kdv.precompute();
    stepper.reset();  // so that the allocator is warm
    count_instructions("precompute/kdv/" + method.name, [&] { stepper = kdv.precompute(); });

    // N is most of a step, and would hide a slower stage update.
    kdv.system.nonlinear = [](double, std::span<const Complex>, std::span<Complex>) {};
    clean &= count_step("updates/kdv/" + method.name, kdv);
  }
  // Every radix, real and complex tiles on two and three axes, shared weights, and the way by FFTW.
  const std::pair<const char*, std::size_t> grids[] = {
      {"zds", 384},    {"zds", 448},   {"zds", 5120},        {"kdv", 8192},
      {"nls-2d", 192}, {"nls-3d", 32}, {"taylor-green", 32}, {"zakharov-kuznetsov", 128}};
  for (const auto& [problem, points] : grids) {
    clean &= count_step(fmt::format("step/{}-{}/erk4", problem, points), {problem, points, "erk4"});
  }
  return clean;
}

}  // namespace
}  // namespace phistep::benchmarks

int main() {
  try {
    return phistep::benchmarks::count_all() ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
