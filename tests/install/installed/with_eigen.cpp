// Uses the Eigen types that the library uses inside, compiled with other flags, and so with
// another allocator.
#include <phistep/problems/problem.hpp>

#include <Eigen/Core>

int main() {
  Eigen::MatrixXcd rotation(2, 2);
  rotation << 0, -1, 1, 0;
  const Eigen::MatrixXcd linear = rotation * rotation * rotation;
  const auto nothing = [](double /*t*/, auto /*y*/, std::span<phistep::Complex> out) {
    out[0] = out[1] = 0;
  };
  const phistep::Result result =
      phistep::solve({phistep::Matrix::from(linear), nothing}, phistep::Vector{1, 0},
                     {.stabilize = "none", .steps = 3});
  const bool turned = std::abs(result.state[1] + std::sin(1.0)) < 1e-13;
  return turned && phistep::load_problem("nls").exact ? 0 : 1;
}
