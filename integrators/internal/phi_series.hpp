#pragma once

#include <array>
#include <cstddef>

namespace phistep::detail {

/// 1/k!, the Taylor coefficients of the phi functions.
inline constexpr std::array<double, 64> inverse_factorial = [] {
  std::array<double, 64> table{};
  long double factorial = 1;
  for (std::size_t k = 0; k < table.size(); ++k) {
    table[k] = static_cast<double>(1 / factorial);
    factorial *= static_cast<long double>(k + 1);
  }
  return table;
}();

/// Throws InputError unless phi_`order` is on offer.
void require_phi_order(int order);

}  // namespace phistep::detail
