#pragma once

#include <phistep/arrays/reading/samples.hpp>

namespace phistep::detail::file {

/// Numbers without a header, row by row.
struct BareTable {
  Vector numbers;
  std::size_t columns = 0;
  /// Whether the line above has a cell for each column, and so may be a header of unknown names.
  bool has_headings = false;

  std::size_t rows() const { return numbers.size() / columns; }
};

/// Tells by its shape whether a row is one value, coordinates and a value, or a row of a matrix.
Samples read_bare_table(BareTable table, const DataTarget& target);

}  // namespace phistep::detail::file
