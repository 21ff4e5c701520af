#include <phistep/benchmarks/timing/suite.hpp>
#include <phistep/benchmarks/yardsticks/yardstick.hpp>
#include <phistep/integrators/stabilizer.hpp>
#include <phistep/problems/internal/spectral_types.hpp>
#include <phistep/problems/transform.hpp>
#include <phistep/spectral/transform.hpp>
#include <phistep/support/vectors.hpp>
#include <phistep/tests/support/fields.hpp>

#include <benchmark/benchmark.h>
#include <fftw3.h>
#include <fmt/format.h>

#include <algorithm>

#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33)
#define PHISTEP_HAS_MALLINFO2
#include <malloc.h>
#endif

namespace phistep::benchmarks {
namespace {

using benchmark::State;

/// 0 where the C library does not tell.
double heap_bytes() {
#ifdef PHISTEP_HAS_MALLINFO2
  const auto heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
#else
  return 0;
#endif
}

/// Names a workload, which is built anew for each repetition to vary its place in memory.
struct Case {
  std::string problem;
  std::size_t points;
  std::string method;
  std::string stabilize = repartitioning;

  Workload build() const { return {problem, points, method, stabilize}; }
};

void time_step(State& state, const Case& which) {
  const double before = heap_bytes();
  const Workload workload = which.build();
  detail::SchemeStepper stepper = workload.started();
  state.counters["bytes"] = heap_bytes() - before;
  while (stepper.steps() < 3) stepper.step();  // past a multistep method's opening
  while (state.KeepRunning()) stepper.step();
  if (!detail::is_bounded(stepper.state())) state.SkipWithError("the solution overflowed");
  state.counters["modes"] = static_cast<double>(workload.initial.size());
  state.counters["evaluations"] = static_cast<double>(workload.method.evaluations_per_step);
}

void time_precomputation(State& state, const Case& which) {
  const Workload workload = which.build();
  while (state.KeepRunning()) workload.precompute();
}

/// The FFTW calls of as many evaluations of N as a step of the method makes.
void time_floor(State& state, const Case& which) {
  const Workload workload = which.build();
  detail::spectral::Transform transform(detail::to_spectral(workload.problem.grid));
  GridValues values = Transform(workload.problem.grid).make_values();
  transform.to_grid(workload.initial.data(), values.data());
  while (state.KeepRunning()) {
    for (std::size_t i = 0; i < workload.method.evaluations_per_step; ++i) {
      transform.fftw_calls_alone(values.data());
    }
  }
}

/// The same for a real field by FFTW's own real plans, estimated like ours. Ours do less work.
void time_stock_floor(State& state, const Case& which) {
  const Workload workload = which.build();
  std::vector<int> shape;
  for (const Axis& axis : workload.problem.grid.axes()) {
    shape.push_back(static_cast<int>(axis.points));
  }
  const auto rank = static_cast<int>(shape.size());
  GridValues values(workload.problem.grid.points());
  detail::AlignedVector<Complex> spectrum(values.size());
  auto* const modes = reinterpret_cast<fftw_complex*>(spectrum.data());
  const std::array plans{
      fftw_plan_dft_c2r(rank, shape.data(), modes, values.data(), FFTW_ESTIMATE),
      fftw_plan_dft_r2c(rank, shape.data(), values.data(), modes, FFTW_ESTIMATE)};
  while (state.KeepRunning()) {
    for (std::size_t i = 0; i < 2 * workload.method.evaluations_per_step; ++i) {
      fftw_execute(plans[i % 2]);
    }
  }
  for (fftw_plan plan : plans) fftw_destroy_plan(plan);
}

template <std::unique_ptr<Yardstick> (*Make)(const Workload&)>
void time_yardstick(State& state, const Case& which) {
  const Workload workload = which.build();
  const std::unique_ptr<Yardstick> yardstick = Make(workload);
  detail::SchemeStepper ours = workload.started();
  for (; ours.steps() < 20; ours.step()) yardstick->step();
  if (test::max_difference(yardstick->state(), ours.state()) > 1e-12) {
    state.SkipWithError("the yardstick does not give phistep's answer");
  }
  while (state.KeepRunning()) yardstick->step();
}

/// `auto`, for a run of 10,000 steps over the problem's own interval.
void time_choice(State& state, const Case& which) {
  const Workload workload = which.build();
  const double end = workload.problem.defaults.end;
  while (state.KeepRunning()) {
    choose_stabilizer(workload.system, workload.method, workload.initial, 0, end, end / 10000);
  }
}

/// L is convection and diffusion by finite differences: not normal, and stiffer as it grows.
void time_dense_precomputation(State& state, const Case& which) {
  const std::size_t size = which.points;
  const auto cells = static_cast<double>(size);
  Matrix linear(size);
  for (std::size_t i = 0; i < size; ++i) {
    linear(i, i) = -2 * cells * cells;
    if (i == 0) continue;
    linear(i, i - 1) = cells * (cells + 5);
    linear(i - 1, i) = cells * (cells - 5);
  }
  const System system{linear, [](double, std::span<const Complex>, std::span<Complex>) {}};
  const Method method = find_method(which.method);
  while (state.KeepRunning()) {
    const detail::SchemeStepper stepper(method, detail::to_split_system(system), 0.01);
  }
}

/// The headline ratios need many repetitions to settle on a shared machine; 0 leaves the default.
int repetitions(const Case& which) {
  const bool headline = which.method == "imrk4" ||
                        std::count(paper_methods.begin(), paper_methods.end(), which.method) > 0;
  if (!headline || which.problem == "dense") return 0;
  if (which.points == 128 || which.points == 512) return 41;
  return which.method == "erk4" && (which.points == 4096 || which.points == 65536) ? 21 : 0;
}

void add_case(const char* measure, void (*body)(State&, const Case&), const Case& which) {
  add_timing(
      fmt::format("{}/{}/{}/{}", measure, which.problem, which.points, which.method),
      [=](State& state) { body(state, which); }, repetitions(which));
}

void add_line_timings(const std::string& problem, std::size_t own_points) {
  for (const std::size_t points : line_sizes) {
    for (const Method& method : methods()) {
      add_case("step", time_step, {problem, points, method.name});
      add_case("unstabilized", time_step, {problem, points, method.name, "none"});
      add_case("precompute", time_precomputation, {problem, points, method.name});
    }
    for (const char* method : paper_methods) {
      add_case("floor", time_floor, {problem, points, method});
    }
  }
  for (const char* method : paper_methods) {
    add_case("plain", time_yardstick<make_plain>, {problem, own_points, method});
    add_case("step", time_step, {problem + "-typed", own_points, method});
    add_case("auto", time_choice, {problem, own_points, method});
  }
#ifdef PHISTEP_WITH_ARKODE
  add_case("arkode", time_yardstick<make_arkode>, {problem, own_points, "imrk4", "none"});
#endif
}

}  // namespace

void add_step_timings() {
  add_line_timings("zds", 128);
  add_line_timings("kdv", 512);
  for (const char* method : paper_methods) {
    add_case("stock", time_stock_floor, {"kdv", 512, method});
  }
  for (const std::size_t points : plane_sizes) {
    add_case("stock", time_stock_floor, {plane_problem, points, "erk4"});
    add_case("step", time_step, {plane_problem, points, "erk4"});
    add_case("floor", time_floor, {plane_problem, points, "erk4"});
  }
  for (const std::size_t size : dense_sizes) {
    for (const char* method : paper_methods) {
      add_case("precompute", time_dense_precomputation, {"dense", size, method});
    }
  }
}

}  // namespace phistep::benchmarks
