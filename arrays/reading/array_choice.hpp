#pragma once

// Which arrays of a file hold a field, its coordinates and its times.

#include <phistep/arrays/reading/array_file.hpp>

namespace phistep::detail::file {

struct FieldArrays {
  std::string values;
  std::optional<std::string> imaginary{};
};

/// Looks for the field's name or its two parts, then for `u`, then for a single spare array.
FieldArrays choose_arrays(const ArrayFile& file, const DataTarget& target, Remarks& remarks);

/// Notes the unread arrays, and which of them could be coordinates for values of this `shape`.
void remark_on_unread(const ArrayFile& file, const DataTarget& target, const FieldArrays& read,
                      const Shape& shape, Remarks& remarks);

/// The file's arrays that are named after `axis`, as x, X, xx or XX, unless a field has that name.
std::vector<std::string> coordinate_arrays(const ArrayFile& file, const DataRequest& request,
                                           std::size_t axis);

bool names_time(std::string_view name);

}  // namespace phistep::detail::file
