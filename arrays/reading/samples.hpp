#pragma once

// The values and coordinates that any format gives, and how they are laid on the domain.

#include <phistep/arrays/reading/grid_data.hpp>

#include <optional>

namespace phistep::detail::file {

/// One snapshot, of the shape (x, y, z). The values are those of this rank's block along x.
struct Samples {
  Shape shape;
  Vector values;
  /// A list for each axis, perhaps unsorted. It is empty if the file has none.
  std::vector<std::vector<double>> coordinates;
  Remarks remarks;
};

/// Sorts the points, and drops an end point that repeats the first. Refuses other domains.
GridData fit_to_domain(Samples samples, const DataTarget& target);

/// Says that only the last of `count` snapshots is used. `time` is that snapshot's, if known.
void remark_on_snapshots(Remarks& remarks, const DataTarget& target, std::size_t count,
                         std::optional<double> time);

}  // namespace phistep::detail::file
