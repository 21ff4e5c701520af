#include <phistep/support/vectors.hpp>

#include <algorithm>
#include <cmath>

namespace phistep::detail {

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
