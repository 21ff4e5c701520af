#include <phistep/benchmarks/workload.hpp>
#include <phistep/integrators/stability.hpp>
#include <phistep/integrators/stabilizer.hpp>

#include <algorithm>
#include <functional>

namespace phistep::benchmarks {
namespace {

std::string name_or_path(const std::string& name) {
  if (!name.ends_with("-typed")) return name;
  return PHISTEP_SOURCE_DIR "/examples/" + name.substr(0, name.find('-')) + ".toml";
}

double stable_step_size(const Method& method, const System& system) {
  double fastest = 0;
  for (const Complex value : std::get<Vector>(system.linear)) {
    fastest = std::max(fastest, std::abs(value));
  }
  constexpr double usual = 2e-4;
  const bool held_back = amplification(method, 100, 0) > 2;
  return held_back ? std::min(usual, 1 / fastest) : usual;
}

}  // namespace

Workload::Workload(const std::string& problem_name, std::size_t points,
                   const std::string& method_name, const std::string& stabilizer)
    : problem(load_problem(name_or_path(problem_name), {.points = {points}})),
      method(find_method(method_name)),
      stabilize(stabilizer),
      system(make_system(problem)),
      initial(initial_modes(problem)),
      step_size(stable_step_size(method, system)) {}

Stepper Workload::precompute() const {
  // As in solve(), N is shared: a copy would plan its transforms again.
  const System shared{system.linear, Nonlinear(std::cref(system.nonlinear))};
  return {method, phistep::stabilize(shared, Stabilizer(stabilize), method, step_size), step_size};
}

Stepper Workload::started() const {
  Stepper stepper = precompute();
  stepper.start(0, initial);
  return stepper;
}

}  // namespace phistep::benchmarks
