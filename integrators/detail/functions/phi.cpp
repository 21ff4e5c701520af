#include <phistep/integrators/internal/phi_series.hpp>
#include <phistep/integrators/phi.hpp>
#include <phistep/support/arithmetic.hpp>

#include <array>
#include <cmath>
#include <string>

// The recurrence between neighbouring orders keeps its accuracy upwards from e^z while k <= |z|,
// and downwards from a Taylor series while k > |z|. Each order is reached from its safe side.

namespace phistep {
namespace {

using detail::inverse_factorial;
using detail::times;

/// Above this, e^z overflows before the higher orders do.
constexpr double largest_exponent = 700;

Complex taylor_series(std::size_t order, Complex z, double size) {
  // Enough for a remainder below 1e-17 at every |z| < order <= 8.
  const auto pairs = static_cast<std::size_t>(size < 0.1 ? 5 : 9.5 + 1.4 * size);
  // Even and odd powers make two short chains of products in place of one long one.
  const Complex square = times(z, z);
  Complex even = 0;
  Complex odd = 0;
  for (std::size_t pair = pairs; pair-- > 0;) {
    even = times(even, square) + inverse_factorial[order + 2 * pair];
    odd = times(odd, square) + inverse_factorial[order + 2 * pair + 1];
  }
  return even + times(odd, z);
}

}  // namespace

void detail::require_phi_order(int order) {
  if (order < 0 || order > max_phi_order) {
    throw InputError("the order of a phi function must be from 0 to " +
                     std::to_string(max_phi_order) + ", not " + std::to_string(order));
  }
}

void phi_functions(Complex z, std::span<Complex> values) {
  if (values.empty()) return;
  const std::size_t highest = values.size() - 1;
  detail::require_phi_order(static_cast<int>(highest));

  const double size_squared = detail::squared_size(z);
  const double size = std::sqrt(size_squared);
  const std::size_t upwards =
      size < static_cast<double>(highest) ? static_cast<std::size_t>(size) : highest;

  values[0] = std::exp(z);
  if (upwards > 0) {
    const Complex inverse = size < 1e150 ? std::conj(z) / size_squared : 1.0 / z;
    for (std::size_t k = 1; k <= upwards; ++k) {
      values[k] = z.real() > largest_exponent
                      ? std::exp(z - static_cast<double>(k) * std::log(z))
                      : times(values[k - 1] - inverse_factorial[k - 1], inverse);
    }
  }
  if (upwards < highest) {
    values[highest] = taylor_series(highest, z, size);
    for (std::size_t k = highest - 1; k > upwards; --k) {
      values[k] = times(values[k + 1], z) + inverse_factorial[k];
    }
  }
}

Complex phi(int order, Complex z) {
  detail::require_phi_order(order);
  std::array<Complex, max_phi_order + 1> values;
  phi_functions(z, std::span(values).first(order + 1));
  return values[order];
}

}  // namespace phistep
