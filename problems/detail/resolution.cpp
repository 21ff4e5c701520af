#include <phistep/problems/detail/resolution.hpp>

#include <algorithm>

namespace phistep::detail {

double spectral_tail(const Grid& grid, const Grid& source, std::span<const Complex> modes) {
  double tail = 0;
  double largest = 0;
  for (std::size_t axis = 0; axis < grid.axes().size(); ++axis) {
    const std::vector<int> kept = grid.mode_numbers(axis);
    const double edge = 0.9 * *std::max_element(kept.begin(), kept.end());
    const std::vector<int> numbers = source.mode_numbers(axis);
    for (std::size_t mode = 0; mode < modes.size(); ++mode) {
      const double size = std::abs(modes[mode]);
      largest = std::max(largest, size);
      if (std::abs(numbers[mode]) > edge) tail = std::max(tail, size);
    }
  }
  return tail == 0 ? 0 : tail / largest;
}

}  // namespace phistep::detail
