#include <phistep/benchmarks/yardsticks/phi_alternatives.hpp>
#include <phistep/integrators/internal/phi_series.hpp>
#include <phistep/integrators/phi.hpp>

#include <array>
#include <cmath>
#include <numbers>

namespace phistep::benchmarks {

using detail::inverse_factorial;

Complex contour_phi(int order, Complex z) {
  static const auto circle = [] {
    std::array<Complex, 32> points;
    for (int j = 0; j < 32; ++j) points[j] = std::polar(1.0, std::numbers::pi * (j + 0.5) / 16);
    return points;
  }();
  Complex sum = 0;
  for (const Complex offset : circle) {
    const Complex inverse = 1.0 / (z + offset);
    Complex value = std::exp(z + offset);
    for (int k = 0; k < order; ++k) value = (value - inverse_factorial[k]) * inverse;
    sum += value;
  }
  return sum / static_cast<double>(circle.size());
}

Complex squaring_phi(int order, Complex z) {
  const int doublings = std::norm(z) > 1 ? std::ilogb(std::norm(z)) / 2 + 1 : 0;
  const Complex small = z * std::ldexp(1.0, -doublings);
  std::array<Complex, max_phi_order + 1> values{};
  for (int term = 17; term >= 0; --term) {
    values[order] = values[order] * small + inverse_factorial[order + term];
  }
  for (int k = order - 1; k >= 0; --k) values[k] = values[k + 1] * small + inverse_factorial[k];

  for (int doubling = 0; doubling < doublings; ++doubling) {
    for (int k = order; k >= 0; --k) {
      Complex sum = values[0] * values[k];
      for (int j = 1; j <= k; ++j) sum += inverse_factorial[k - j] * values[j];
      values[k] = sum / static_cast<double>(1 << k);
    }
  }
  return values[order];
}

}  // namespace phistep::benchmarks
