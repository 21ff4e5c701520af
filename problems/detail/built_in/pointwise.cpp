#include <phistep/problems/detail/built_in/pointwise.hpp>

#include <fmt/format.h>

namespace phistep::detail {

std::function<Vector()> sampled(const Grid& grid, std::function<Complex(double x)> value) {
  return [grid, value = std::move(value)] {
    Vector field;
    for (const double x : grid.coordinates(0)) field.push_back(value(x));
    return field;
  };
}

Invariant local_invariant(const Grid& grid, std::string name,
                          std::function<double(Complex u, Complex u_x, Complex u_xx)> density) {
  return {std::move(name), [grid, density = std::move(density)](std::span<const Complex> modes) {
            Transform transform(grid);
            std::array<Vector, 3> fields;
            for (int order = 0; order < 3; ++order) {
              Vector derivative = grid.derivative({order, 0});
              for (std::size_t i = 0; i < derivative.size(); ++i) derivative[i] *= modes[i];
              fields[order] = transform.field(derivative);
            }
            std::vector<double> values(grid.points());
            for (std::size_t i = 0; i < values.size(); ++i) {
              values[i] = density(fields[0][i], fields[1][i], fields[2][i]);
            }
            return values;
          }};
}

std::string built_in_fingerprint(const Problem& problem) {
  std::string text = fmt::format("{} points={}", problem.name, problem.grid.points());
  for (const auto& [name, value] : problem.parameters) text += fmt::format(" {}={}", name, value);
  return text;
}

}  // namespace phistep::detail
