#pragma once

#include <phistep/equations/symbols/symbol.hpp>

#include <vector>

namespace phistep::detail::equations {

/// Symbols by row and column.
using SymbolMatrix = std::vector<std::vector<Symbol>>;

/// Whether under u_t = L u short waves grow the faster, the shorter they are. For one field and a
/// polynomial this is read off the coefficients. Otherwise the eigenvalues of L(k) are tried far
/// beyond the wavenumbers of `grid`.
bool is_ill_posed(const SymbolMatrix& linear, const Grid& grid);

}  // namespace phistep::detail::equations
