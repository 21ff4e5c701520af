#pragma once

// The meaning of raised and lowered characters, and of the signs ∂, ∇ and Δ that carry them.

#include <string>
#include <string_view>

namespace phistep::detail::equations {

/// Only the digits and the letters x, y, z and t of `text`, in ASCII: "x2" for "∂ₓ²".
std::string plain_indices(std::string_view text);

/// The subscript that `sign` stands for: "xx" for ∂ₓ², ∂_{xx} or ∂²/∂x². Throws FormulaError.
std::string subscript_for_partial(std::string_view sign);

/// How often `sign` applies the Laplacian: twice for Δ² or ∇⁴. Throws FormulaError.
int laplacians_in(std::string_view sign);

}  // namespace phistep::detail::equations
