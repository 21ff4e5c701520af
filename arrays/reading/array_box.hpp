#pragma once

// A rectangular part of an array, and where it lies in storage.

#include <phistep/arrays/reading/grid_data.hpp>

#include <functional>

namespace phistep::detail::file {

/// The range of each index.
using Box = std::vector<Stretch>;

Box whole_box(const Shape& shape);
Shape shape_of(const Box& box);

/// The distance in storage between neighbours along each index.
Shape strides_of(const Shape& shape, bool column_major);

/// Calls `visit` for each contiguous run of elements in `box`, in the order of storage.
void for_each_run(const Shape& shape, bool column_major, Box box,
                  const std::function<void(Stretch)>& visit);

}  // namespace phistep::detail::file
