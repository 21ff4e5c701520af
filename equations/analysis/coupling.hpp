#pragma once

#include <cstddef>
#include <vector>

namespace phistep::detail::equations {

/// Whether the field of each row depends on that of each column.
using Coupling = std::vector<std::vector<bool>>;

/// Adds what they depend on through others, by Warshall's algorithm.
inline Coupling closure_of(Coupling depends) {
  for (std::size_t via = 0; via < depends.size(); ++via) {
    for (std::vector<bool>& row : depends) {
      for (std::size_t column = 0; row[via] && column < row.size(); ++column) {
        if (depends[via][column]) row[column] = true;
      }
    }
  }
  return depends;
}

}  // namespace phistep::detail::equations
