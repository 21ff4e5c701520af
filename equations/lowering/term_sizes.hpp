#pragma once

// How large the terms of a formula are before they cancel. Rounding leaves a fixed share of that
// size, so it tells a field at rest from one that is merely small in its units.

#include <phistep/equations/lowering/lower.hpp>
#include <phistep/integrators/internal/fields.hpp>

namespace phistep::detail::equations {

/// A function of the sizes of each field. A field at rest passes its rounding errors on, and so
/// counts by its terms.
using SizeFormula = std::function<double(std::span<const FieldSize> sizes)>;

/// The sum of the sizes of the terms of `formula`, between the times `start` and `end`. Only the
/// domain of `grid` matters. Too large a result would hide errors, so operators count at the
/// longest waves, and a term that cannot be bounded so simply counts as 0.
SizeFormula size_of_terms(const Expression& formula, const FirstOrderSystem& system,
                          const Grid& grid, double start, double end);

/// For each field, the size_of_terms() that drive it, times the time for which they act.
TermSizes term_sizes(const FirstOrderSystem& system, const Grid& grid, double start, double end);

}  // namespace phistep::detail::equations
