#include <phistep/benchmarks/workload.hpp>
#include <phistep/integrators/stabilizer.hpp>

#include <algorithm>
#include <functional>

namespace phistep::benchmarks {
namespace {

std::string name_or_path(const std::string& name) {
  if (!name.ends_with("-typed")) return name;
  return PHISTEP_SOURCE_DIR "/examples/" + name.substr(0, name.find('-')) + ".toml";
}

/// Even explicit methods, and those of first order, stay bounded at it while they are timed.
double stable_step_size(const System& system) {
  double fastest = 0;
  for (const Complex value : std::get<Vector>(system.linear)) {
    fastest = std::max(fastest, std::abs(value));
  }
  return std::min(0.2 / fastest, 1e-5);
}

}  // namespace

Workload::Workload(const std::string& problem_name, std::size_t points,
                   const std::string& method_name, const std::string& stabilizer)
    : problem(load_problem(name_or_path(problem_name), {.points = {points}})),
      method(find_method(method_name)),
      stabilize(stabilizer),
      system(make_system(problem)),
      initial(initial_modes(problem)),
      step_size(stable_step_size(system)) {}

detail::SchemeStepper Workload::make_stepper(double size) const {
  // As in solve(), N is shared: a copy would plan its transforms again.
  auto shared =
      detail::to_split_system(System{system.linear, Nonlinear(std::cref(system.nonlinear))});
  return {method, stabilized(std::move(shared), Stabilizer(stabilize), method, size), size};
}

detail::SchemeStepper Workload::precompute() const {
  return make_stepper(problem.defaults.end / static_cast<double>(problem.defaults.steps));
}

detail::SchemeStepper Workload::started() const {
  detail::SchemeStepper stepper = make_stepper(step_size);
  stepper.start(0, initial);
  return stepper;
}

}  // namespace phistep::benchmarks
