#pragma once

#include <phistep/support/complex.hpp>
#include <phistep/support/ranks.hpp>

#include <optional>
#include <string>

namespace phistep::detail::file {

struct Rounding {
  /// Such as "5 digits".
  std::string name;
  /// The most that it can have changed a value by.
  double error = 0;
};

/// How the values were rounded, if none needs more than a few digits or single precision. They may
/// also be exact.
std::optional<Rounding> rounding_of(const Vector& values, const Ranks& ranks);

}  // namespace phistep::detail::file
