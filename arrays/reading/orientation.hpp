#pragma once

// Which index of an array runs along which axis, and which counts snapshots.

#include <phistep/arrays/reading/array_file.hpp>
#include <phistep/arrays/reading/samples.hpp>

namespace phistep::detail::file {

Samples read_arrays(const ArrayFile& file, const DataTarget& target);

/// For an array that only convention puts in the order (x, y, z). Refuses a shape that suits the
/// grid only when transposed, and adds a remark if the shape cannot confirm the order.
void check_unlabelled_order(const Shape& shape, const DataTarget& target,
                            std::vector<std::string>& remarks);

}  // namespace phistep::detail::file
