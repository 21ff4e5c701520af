#pragma once

#include <phistep/arrays/reading/samples.hpp>

namespace phistep::detail::file {

/// A table with a row for each point.
struct PointRows {
  Vector values;
  /// A column for each axis; empty where the table has none.
  std::vector<std::vector<double>> coordinates;
};

/// Puts each value where its coordinates say. Among axes with no column, the last runs fastest.
Samples gather_rows(const PointRows& rows, const DataTarget& target, Remarks remarks);

}  // namespace phistep::detail::file
