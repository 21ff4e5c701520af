#pragma once

// Which index of an array runs along which axis, and which counts snapshots.

#include <phistep/arrays/reading/array_file.hpp>
#include <phistep/arrays/reading/samples.hpp>

namespace phistep::detail::file {

Samples read_arrays(const ArrayFile& file, const DataTarget& target);

/// For values of the shape (x, y, z) by convention alone. Refuses a shape that suits the grid
/// better in another order, and says what is assumed where the shape cannot tell.
void check_unlabelled_order(const Shape& shape, const DataTarget& target,
                            std::vector<std::string>& remarks);

}  // namespace phistep::detail::file
