#pragma once

#include <phistep/arrays/reading/samples.hpp>

namespace phistep::detail::file {

/// Numbers without a header, row by row.
struct BareTable {
  Vector numbers;
  std::size_t columns = 0;
  /// Whether the line before them has as many cells, so that it may be a header we do not know.
  bool has_headings = false;

  std::size_t rows() const { return numbers.size() / columns; }
};

/// One value a line, or coordinates and a value, or a matrix with a line for each x.
Samples read_bare_table(BareTable table, const DataTarget& target);

}  // namespace phistep::detail::file
