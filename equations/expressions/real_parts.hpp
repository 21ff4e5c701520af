#pragma once

#include <phistep/equations/expressions/expression.hpp>

namespace phistep::detail::equations {

/// Like re() and im(), but taken inside sums and operators, so that linear terms stay linear. Every
/// multiplier in `expression` must keep real fields real.
Expression real_part(const Expression& expression);
Expression imaginary_part(const Expression& expression);

/// `expression` as it must be on a real grid: each multiplier W that does not keep real fields real
/// becomes H + iG, with two that do; and re, im and conj are taken inside as above.
Expression for_real_grid(const Expression& expression);

}  // namespace phistep::detail::equations
