#pragma once

// Which arrays of a file hold a field, and what the other arrays say about its axes and times.

#include <phistep/arrays/reading/array_file.hpp>

namespace phistep::detail::file {

/// The name of the array with the field, or the names of those with its two parts.
struct FieldArrays {
  std::string values;
  std::optional<std::string> imaginary{};
};

/// Looks for the field's name or its parts, then for `u`, then for the only unexplained array.
FieldArrays choose_arrays(const ArrayFile& file, const DataTarget& target, Remarks& remarks);

/// Notes the unread arrays, and which of them could be coordinates for values of this `shape`.
void remark_on_unread(const ArrayFile& file, const DataTarget& target, const FieldArrays& read,
                      const Shape& shape, Remarks& remarks);

struct AxisLabel {
  /// Empty if the file gives no coordinates for this axis.
  std::vector<double> coordinates;
  /// The index that runs along the axis, if a name or a mesh of coordinates shows it.
  std::optional<std::size_t> index;
};

struct ArrayLabels {
  /// One label for each axis of the domain.
  std::vector<AxisLabel> axes;
  std::optional<std::size_t> time_index;
  /// The length of the file's list of times, or 0.
  std::size_t times = 0;
  std::optional<double> last_time;
  /// Whether the last times stall or turn back, as they do where records were never written.
  bool times_break_off = false;
};

/// Refuses an array that runs along an axis which the domain lacks.
ArrayLabels read_labels(const ArrayFile& file, const ArrayInfo& array, const DataTarget& target);

/// Reads the array `name`, or only its `box`, and refuses complex numbers.
std::vector<double> read_coordinates(const ArrayFile& file, const std::string& name,
                                     const DataTarget& target, const std::optional<Box>& box = {});

}  // namespace phistep::detail::file
