#include <phistep/integrators/solve.hpp>

int main() {
  // y' = -y + 1 from y = 0.
  const auto one = [](double /*t*/, auto /*y*/, std::span<phistep::Complex> out) { out[0] = 1; };
  const phistep::Result result =
      phistep::solve({phistep::Vector{-1}, one}, phistep::Vector{0}, {.steps = 1});
  return std::abs(result.state[0] + std::expm1(-1.0)) < 1e-14 ? 0 : 1;
}
