#pragma once

#include <phistep/support/complex.hpp>
#include <phistep/support/ranks.hpp>

#include <optional>
#include <string>

namespace phistep::detail::file {

struct Rounding {
  /// Such as "5 digits".
  std::string name;
  /// The largest error that this rounding can cause.
  double error = 0;
};

/// The rounding that the values seem to have: a few digits, or single precision. Exact values with
/// few digits look rounded too.
std::optional<Rounding> rounding_of(const Vector& values, const Ranks& ranks);

}  // namespace phistep::detail::file
