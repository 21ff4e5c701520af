#pragma once

#include <phistep/equations/symbols/symbol.hpp>

#include <functional>

namespace phistep::detail::equations {

struct Limit {
  enum class Kind { finite, infinite, none };
  Kind kind = Kind::none;
  /// 0 unless it is finite.
  Complex value = 0;
};

/// The limit of `formula` at `k`, averaged over both directions of each axis along which it has
/// one. It is infinite if it is so along any of them.
Limit limit_at(const std::function<Complex(const Wavevector&)>& formula, const Wavevector& k,
               const Grid& grid);

}  // namespace phistep::detail::equations
