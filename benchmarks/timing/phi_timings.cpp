#include <phistep/benchmarks/timing/suite.hpp>
#include <phistep/benchmarks/yardsticks/phi_alternatives.hpp>
#include <phistep/tests/support/exact_phi.hpp>

#include <benchmark/benchmark.h>
#include <fmt/format.h>

namespace phistep::benchmarks {
namespace {

using PhiAlgorithm = Complex (*)(int order, Complex z);

/// Sizes, and angles in half turns, in the order of phi_regions.
constexpr std::array<test::Sector, 4> sectors{
    {{1e-8, 0.5, -1, 1}, {0.5, 10, -1, 1}, {0.5, 1e5, 0.5, 0.52}, {10, 1e5, 0.6, 1.4}}};
constexpr std::array<PhiAlgorithm, 3> algorithms{phi, contour_phi, squaring_phi};

void time_phi(benchmark::State& state, PhiAlgorithm algorithm, int order, std::size_t region) {
  static std::array<Vector, sectors.size()> all_arguments;
  static std::array<std::vector<test::ExactPhi>, sectors.size()> all_exact;
  Vector& arguments = all_arguments[region];
  if (arguments.empty()) {
    arguments = test::seeded_arguments(sectors[region], 1000);
    for (const Complex z : arguments) all_exact[region].push_back(test::exact_phi(z));
  }

  while (state.KeepRunningBatch(static_cast<benchmark::IterationCount>(arguments.size()))) {
    for (const Complex z : arguments) {
      Complex value = algorithm(order, z);
      benchmark::DoNotOptimize(value);
    }
  }
  double worst = 0;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Complex z = arguments[i];
    worst = std::max(worst,
                     test::scaled_phi_error(algorithm(order, z), order, z, all_exact[region][i]));
  }
  state.counters["worst_error"] = worst;
}

}  // namespace

void add_phi_timings() {
  for (std::size_t algorithm = 0; algorithm < algorithms.size(); ++algorithm) {
    for (std::size_t region = 0; region < sectors.size(); ++region) {
      for (const int order : phi_orders) {
        add_timing(
            fmt::format("phi/{}/{}/{}", phi_algorithms[algorithm], phi_regions[region], order),
            [=](benchmark::State& state) {
              time_phi(state, algorithms[algorithm], order, region);
            });
      }
    }
  }
}

}  // namespace phistep::benchmarks
