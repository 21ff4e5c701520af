#pragma once

// Which arrays of a file hold a field, its coordinates and its times.

#include <phistep/arrays/reading/array_file.hpp>

namespace phistep::detail::file {

struct FieldArrays {
  std::string values;
  std::optional<std::string> imaginary{};
};

/// The array with the field's name, or its two parts; failing that, `u` or the only one left.
FieldArrays choose_arrays(const ArrayFile& file, const DataTarget& target, Remarks& remarks);

/// Lists the other arrays. `shape` is that of the values on the domain.
void remark_on_unread(const ArrayFile& file, const DataTarget& target, const FieldArrays& read,
                      const Shape& shape, Remarks& remarks);

/// Those of x, X, xx and XX that the file has and that are no fields; so for y and z.
std::vector<std::string> coordinate_arrays(const ArrayFile& file, const DataRequest& request,
                                           std::size_t axis);

bool names_time(std::string_view name);

}  // namespace phistep::detail::file
