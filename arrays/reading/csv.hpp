#pragma once

#include <phistep/arrays/reading/samples.hpp>

#include <istream>

namespace phistep::detail::file {

/// Holds one snapshot at a time.
Samples read_csv(std::istream& input, const DataTarget& target);

}  // namespace phistep::detail::file
