#pragma once

#include <phistep/equations/parsing/scope.hpp>

#include <string_view>

namespace phistep::detail::equations {

/// A part of a formula as it was typed, and its meaning.
struct TypedPart {
  std::string_view text;
  Expression value;
  /// Whether it was typed as several terms, which may have been folded into one.
  bool is_sum = false;
};

/// A factor followed by a bracket is always read as a product. This tells whether its author may
/// have meant a function of `argument`, the content of the bracket: yes for u(t - 1) and D(u), no
/// for u(1 - u) and k(x - c*t).
bool looks_like_call(const Scope& scope, const TypedPart& factor, const TypedPart& argument);

}  // namespace phistep::detail::equations
