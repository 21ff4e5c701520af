#pragma once

#include <phistep/equations/expressions/expression.hpp>

#include <cstdint>
#include <string>

namespace phistep::detail::equations {

/// A real random field with mean 0 and mean square 1, whose modes with 0 < |k| <= `highest` are
/// independent and normally distributed. Each is a hash of `seed`, `stream` and its mode numbers,
/// so that every grid on the domain of `grid` samples the same field. Throws FormulaError.
Expression noise(double highest, std::uint64_t seed, const std::string& stream, const Grid& grid);

/// Whether a field made by noise() occurs in `expression`.
bool has_noise(const Expression& expression);

}  // namespace phistep::detail::equations
