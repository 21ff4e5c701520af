#include <phistep/integrators/detail/pack.hpp>
#include <phistep/integrators/detail/vectors.hpp>

#include <algorithm>
#include <cmath>
#include <string>

namespace phistep::detail {
namespace {

/// Infinite if it overflows. It is cheap enough for every step.
double sum_of_squares(std::span<const Complex> values) {
  using Wide = Pack<pack_width>;
  // Two sums, so that each addition does not wait for the one before.
  Wide even{};
  Wide odd{};
  std::size_t i = 0;
  for (; i + 2 * pack_width <= values.size(); i += 2 * pack_width) {
    const Wide first = Wide::load(&values[i]);
    const Wide second = Wide::load(&values[i + pack_width]);
    even = even + first * first;
    odd = odd + second * second;
  }
  double sum = 0;
  for (; i < values.size(); ++i) sum += squared_size(values[i]);
  const Wide both = even + odd;
  for (std::size_t lane = 0; lane < 2 * pack_width; ++lane) sum += both.lanes[lane];
  return sum;
}

}  // namespace

bool is_bounded(std::span<const Complex> values) {
  return std::isfinite(sum_of_squares(values)) ||
         std::all_of(values.begin(), values.end(), [](Complex value) {
           return std::abs(value.real()) < 1e300 && std::abs(value.imag()) < 1e300;
         });
}

double euclidean_norm(std::span<const Complex> values) {
  const double sum = sum_of_squares(values);
  if (sum > 1e-280 && sum < 1e300) return std::sqrt(sum);
  double norm = 0;
  for (const Complex value : values) norm = std::hypot(norm, std::abs(value));
  return norm;
}

void require_usable(const System& system) {
  const std::size_t size = system.size();
  if (size == 0) throw InputError("the system has no unknowns");
  if (!system.nonlinear) throw InputError("the system has no N; for N = 0, write zeros");
  const auto* matrix = std::get_if<Matrix>(&system.linear);
  const bool bounded = matrix != nullptr ? is_bounded({matrix->data(), size * size})
                                         : is_bounded(std::get<Vector>(system.linear));
  if (!bounded) throw InputError("L has an entry that is not finite");
}

void require_state(std::span<const Complex> state, std::size_t size) {
  if (state.size() != size) {
    throw InputError("the initial value has " + std::to_string(state.size()) +
                     " entries, but L has " + std::to_string(size));
  }
  if (!is_bounded(state)) throw InputError("the initial value is not finite");
}

}  // namespace phistep::detail
