#include <phistep/integrators/internal/scheme_stepper.hpp>
#include <phistep/problems/internal/problem_file.hpp>
#include <phistep/reproduce/experiments/parareal.hpp>
#include <phistep/spectral/transform.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>

namespace phistep::reproduce {
namespace {

/// One slice is too little work to pay for the weights of a stepper.
constexpr std::size_t slices_per_task = 32;

/// Takes a solution across one slice. The equation has no t in it, so all slices are alike.
class Propagator {
 public:
  Propagator(const detail::Model& problem, const Setup& setup, std::size_t slices,
             std::size_t steps)
      : stepper_(make_stepper(problem, setup, slices * steps)), steps_(steps) {}

  /// The result lasts until the next call.
  std::span<const Complex> operator()(std::span<const Complex> state) {
    stepper_.start(0, state);
    while (stepper_.steps() < steps_) stepper_.step();
    return stepper_.state();
  }

 private:
  static detail::SchemeStepper make_stepper(const detail::Model& problem, const Setup& setup,
                                            std::size_t steps) {
    const Method method = find_method(setup.method);
    const double h = problem.defaults.end / static_cast<double>(steps);
    return {method, detail::stabilized(problem.system(), Stabilizer(setup.stabilize), method, h),
            h};
  }

  detail::SchemeStepper stepper_;
  std::size_t steps_;
};

/// F(U) − G(U) for each U of `starts`, as real and imaginary parts.
studies::Payload corrections(const detail::Model& problem, const std::string& stabilize,
                             const PararealSizes& sizes, std::span<const Vector> starts) {
  Propagator fine(problem, {fine_method, stabilize}, sizes.slices, sizes.fine_steps);
  Propagator coarse(problem, {coarse_method, stabilize}, sizes.slices, sizes.coarse_steps);
  studies::Payload parts;
  parts.reserve(2 * starts.size() * starts.front().size());
  for (const Vector& start : starts) {
    const std::span<const Complex> accurate = fine(start);
    const std::span<const Complex> rough = coarse(start);
    for (std::size_t i = 0; i < start.size(); ++i) {
      const Complex difference = accurate[i] - rough[i];
      parts.push_back(difference.real());
      parts.push_back(difference.imag());
    }
  }
  return parts;
}

/// U[j + 1] = G(U[j]) + the correction of slice j, if there are any.
void sweep(Propagator& coarse, std::span<const studies::Payload> by_task,
           std::span<Vector> states) {
  for (std::size_t j = 0; j + 1 < states.size(); ++j) {
    const std::span<const Complex> predicted = coarse(states[j]);
    Vector& next = states[j + 1];
    next.assign(predicted.begin(), predicted.end());
    if (by_task.empty()) continue;
    const auto parts =
        std::span(by_task[j / slices_per_task]).subspan(2 * next.size() * (j % slices_per_task));
    for (std::size_t i = 0; i < next.size(); ++i) {
      next[i] += Complex(parts[2 * i], parts[2 * i + 1]);
    }
  }
}

}  // namespace

detail::Model parareal_problem(const std::vector<int>& modes, const PararealSizes& sizes) {
  std::istringstream file(fmt::format(R"toml(
equation = "i*u_t + u_xx + 2*|u|^2*u = 0"
initial = "1 + 0.01*(cos({}*x/4))"
domain = ["-4*pi", "4*pi"]
points = {}
time = [0, {}]
steps = {})toml",
                                      fmt::join(modes, "*x/4) + cos("), sizes.points, sizes.end,
                                      sizes.slices * sizes.fine_steps));
  return detail::file::read_model(file, "parareal");
}

std::vector<Vector> run_parareal(const detail::Model& problem, const std::string& stabilize,
                                 const PararealSizes& sizes, studies::Executor& executor) {
  std::vector<Vector> states(sizes.slices + 1);
  states.front() = problem.initial();
  std::vector<studies::Task> tasks;
  for (std::size_t first = 0; first < sizes.slices; first += slices_per_task) {
    const auto starts =
        std::span(states).subspan(first, std::min(slices_per_task, sizes.slices - first));
    tasks.push_back({1, [&, starts] { return corrections(problem, stabilize, sizes, starts); }});
  }

  Propagator coarse(problem, {coarse_method, stabilize}, sizes.slices, sizes.coarse_steps);
  detail::spectral::Transform transform(problem.grid());
  std::vector<Vector> fields;
  for (std::size_t k = 0; k <= sizes.iterations; ++k) {
    sweep(coarse, k == 0 ? std::vector<studies::Payload>() : executor.run(tasks, {}), states);
    fields.push_back(transform.field(states.back()));
  }
  return fields;
}

std::size_t critical_path(const PararealSizes& sizes, std::size_t iterations) {
  const std::size_t fine = find_method(fine_method).evaluations(sizes.fine_steps);
  const std::size_t coarse = find_method(coarse_method).evaluations(sizes.coarse_steps);
  return sizes.slices * coarse + iterations * (fine + coarse);
}

}  // namespace phistep::reproduce
