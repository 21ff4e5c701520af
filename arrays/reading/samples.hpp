#pragma once

// What every format is read into, and how that is laid on the problem's domain.

#include <phistep/arrays/reading/grid_data.hpp>

#include <optional>

namespace phistep::detail::file {

/// One snapshot, of the shape (x, y, z). The values are those of this rank's block along x.
struct Samples {
  Shape shape;
  Vector values;
  /// For each axis, in any order. Empty where the file has none.
  std::vector<std::vector<double>> coordinates;
  Remarks remarks;
};

/// Sorts the points, and drops an end point that repeats the first. Refuses other domains.
GridData fit_to_domain(Samples samples, const DataTarget& target);

/// Says that only the last of `count` snapshots is used. `time` is its time, if the file tells.
void remark_on_snapshots(Remarks& remarks, const DataTarget& target, std::size_t count,
                         std::optional<double> time);

}  // namespace phistep::detail::file
