#include <phistep/support/pack.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>
#include <cmath>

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

double largest_size(std::span<const Complex> values) {
  double largest = 0;
  for (const Complex value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

}  // namespace phistep::detail
