#include <phistep/problems/internal/model.hpp>
#include <phistep/problems/internal/spectral_types.hpp>
#include <phistep/support/text.hpp>

#include <cmath>
#include <numeric>
#include <utility>

namespace phistep::detail {

Vector Model::initial() const {
  Vector modes = FieldTransform(layout).solution(initial_values());
  if (project) project(modes);
  return modes;
}

Model to_model(const Problem& problem) {
  const spectral::Grid grid = to_spectral(problem.grid);
  Model model{problem.name,
              problem.description,
              {grid, {{"u", grid.kind()}}},
              problem.defaults,
              problem.parameters};
  model.with_linear = [problem](Nonlinear nonlinear) {
    Problem borrower = problem;
    borrower.make_nonlinear = [&] { return std::move(nonlinear); };
    return to_split_system(make_system(borrower));
  };
  const auto alone = [](Vector values) {
    FieldValues all;
    all.push_back(std::move(values));
    return all;
  };
  model.make_nonlinear = problem.make_nonlinear;
  model.initial_values = [=, initial = problem.initial] { return alone(initial()); };
  if (problem.exact) model.exact = [=, exact = problem.exact](double t) { return alone(exact(t)); };
  model.invariants = problem.invariants;
  model.lines = {"L u = " + problem.linear_text, "N   = " + problem.nonlinear_text};
  model.warnings = problem.warnings;
  model.fingerprint = problem.fingerprint;
  model.files = problem.files;
  // N has a transform, its work arrays and one for its result.
  model.nonlinear_bytes =
      spectral::Transform::bytes(grid) +
      static_cast<double>((problem.work_arrays + 1) * grid.values() * sizeof(double));
  model.scalar_form = {problem.linear, problem.linear_text, problem.nonlinear_text};
  return model;
}

Problem to_problem(const Model& model) {
  if (!model.scalar_form) {
    throw InputError(
        quote(model.name) +
        " needs the phistep command: a Problem has one field, one or two axes, a linear "
        "part made of derivatives, and a time that runs forward");
  }
  const spectral::Grid& grid = model.grid();
  const double arrays = (model.nonlinear_bytes - spectral::Transform::bytes(grid)) /
                        static_cast<double>(grid.values() * sizeof(double));
  Problem problem{.name = model.name,
                  .description = model.description,
                  .grid = {grid.axes(), grid.kind(), grid.dealias()},
                  .defaults = model.defaults,
                  .parameters = model.parameters,
                  .linear = model.scalar_form->linear,
                  .make_nonlinear = model.make_nonlinear,
                  .initial = [values = model.initial_values] { return std::move(values()[0]); },
                  .invariants = model.invariants,
                  .linear_text = model.scalar_form->linear_text,
                  .nonlinear_text = model.scalar_form->nonlinear_text,
                  .fingerprint = model.fingerprint,
                  .files = model.files,
                  .work_arrays = static_cast<std::size_t>(std::max(std::ceil(arrays), 1.0)),
                  .warnings = model.warnings};
  if (model.exact) {
    problem.exact = [exact = model.exact](double t) { return std::move(exact(t)[0]); };
  }
  return problem;
}

Model with_points(const Model& model, const std::vector<std::size_t>& points) {
  if (points == model.grid().shape()) return model;
  Model moved = model.on_grid(points, model.grid().dealias());
  moved.defaults = model.defaults;
  moved.files = model.files;
  if (!model.exact) moved.exact = nullptr;
  return moved;
}

double integral_of(std::span<const double> density, const spectral::Grid& grid) {
  auto integral = static_cast<double>(std::accumulate(density.begin(), density.end(), 0.0L));
  integral = grid.ranks().sum(integral);
  for (const Axis& axis : grid.axes()) {
    integral *= (axis.upper - axis.lower) / static_cast<double>(axis.points);
  }
  return integral;
}

}  // namespace phistep::detail
