#include <phistep/support/vectors.hpp>

#include <algorithm>
#include <cmath>

namespace phistep::detail {

bool is_bounded(std::span<const Complex> values, const Ranks& ranks) {
  return ranks.all(std::isfinite(sum_of_squares(values)) ||
                   std::all_of(values.begin(), values.end(), [](Complex value) {
                     return std::abs(value.real()) < 1e300 && std::abs(value.imag()) < 1e300;
                   }));
}

double euclidean_norm(std::span<const Complex> values, const Ranks& ranks) {
  const double sum = ranks.sum(sum_of_squares(values));
  if (sum > 1e-280 && sum < 1e300) return std::sqrt(sum);
  double norm = 0;
  for (const Complex value : values) norm = std::hypot(norm, std::abs(value));
  return ranks.reduce(norm, [](double a, double b) { return std::hypot(a, b); });
}

double largest_size(std::span<const Complex> values, const Ranks& ranks) {
  double largest = 0;
  for (const Complex value : values) largest = std::max(largest, std::abs(value));
  return ranks.max(largest);
}

double largest_difference(std::span<const Complex> a, std::span<const Complex> b,
                          const Ranks& ranks) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) largest = std::max(largest, std::abs(b[i] - a[i]));
  return ranks.max(largest);
}

}  // namespace phistep::detail
