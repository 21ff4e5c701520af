// Uses the LU decomposition that the library uses for an implicit method, compiled with other
// flags and so with another allocator.
#include <phistep/problems/problem.hpp>

#include <Eigen/LU>

int main() {
  Eigen::MatrixXcd rotation(2, 2);
  rotation << 0, -1, 1, 0;
  const Eigen::PartialPivLU<Eigen::MatrixXcd> factors(rotation);
  const auto nothing = [](double /*t*/, auto /*y*/, std::span<phistep::Complex> out) {
    out[0] = out[1] = 0;
  };
  const phistep::Result result =
      phistep::solve({phistep::Matrix::from(rotation), nothing}, phistep::Vector{1, 0},
                     {.method = "imrk4", .stabilize = "none", .steps = 100});
  const bool turned = std::abs(result.state[1] - std::sin(1.0)) < 1e-9;
  return turned && factors.determinant() == 1.0 && phistep::load_problem("nls").exact ? 0 : 1;
}
