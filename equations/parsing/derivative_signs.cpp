#include <phistep/equations/expressions/expression.hpp>
#include <phistep/equations/parsing/derivative_signs.hpp>
#include <phistep/equations/parsing/suggestions.hpp>

#include <fmt/format.h>

#include <charconv>
#include <optional>

namespace phistep::detail::equations {
namespace {

/// Removes the number at the front of `indices`, if there is one.
std::optional<int> take_order(std::string_view& indices) {
  int order = 0;
  const char* end = std::from_chars(indices.data(), indices.data() + indices.size(), order).ptr;
  if (end == indices.data()) return {};
  if (order < 1 || order > max_derivative_order) {
    throw FormulaError(fmt::format("the order of a derivative goes from 1 to the limit of {}",
                                   max_derivative_order));
  }
  indices.remove_prefix(end - indices.data());
  return order;
}

}  // namespace

std::string plain_indices(std::string_view text) {
  constexpr std::string_view plain = "0123456789xytz";
  // Unicode has no lowered y or z. A lowered gamma is the usual stand-in for y.
  constexpr std::string_view small[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶",
                                        "⁷", "⁸", "⁹", "ₓ", "ᵧ", "ₜ"};
  std::string indices;
  for (; !text.empty(); text.remove_prefix(1)) {
    if (plain.find(text[0]) != plain.npos) indices += text[0];
    for (std::size_t i = 0; i < std::size(small); ++i) {
      if (text.starts_with(small[i])) indices += plain[i];
    }
  }
  return indices;
}

std::string subscript_for_partial(std::string_view sign) {
  const std::string indices = plain_indices(sign);
  const bool is_quotient = sign.rfind("∂") > 0;
  std::string_view rest = indices;
  std::optional<int> order = take_order(rest);
  std::string letters;
  while (!rest.empty()) {
    const char letter = rest[0];
    rest.remove_prefix(1);
    const std::optional<int> raised = take_order(rest);
    // In ∂²/∂x² a raised number repeats its letter. In ∂_{xx}² it is the order of the whole.
    letters.append(is_quotient ? raised.value_or(1) : 1, letter);
    if (!is_quotient && raised) order = raised;
  }
  if (!is_quotient && letters.size() == 1) letters.append(order.value_or(1) - 1, letters[0]);
  if ((is_quotient || order) && letters.size() != static_cast<std::size_t>(order.value_or(1))) {
    throw FormulaError(
        "the order of this derivative does not match its variables; write it as "
        "∂²u/∂x², ∂²u/∂x∂y or u_xx");
  }
  return letters;
}

int laplacians_in(std::string_view sign) {
  const std::string indices = plain_indices(sign);
  std::string_view rest = indices;
  const int order = take_order(rest).value_or(1);
  if (!sign.starts_with("∇")) return order;
  if (order % 2 != 0) {
    throw FormulaError(
        fmt::format("there are no vectors, so {}; the Laplacian is ∇²u or laplacian(u)",
                    other_notation("grad")));
  }
  return order / 2;
}

}  // namespace phistep::detail::equations
