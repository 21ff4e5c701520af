#pragma once

#include <phistep/arrays/reading/samples.hpp>

namespace phistep::detail::file {

/// Reads a text table of grid values. Only one snapshot is in memory at a time.
Samples read_csv(const DataTarget& target);

}  // namespace phistep::detail::file
