#include <phistep/integrators/error.hpp>
#include <phistep/integrators/methods/typed/quantity.hpp>
#include <phistep/integrators/phi.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace phistep::detail::typed {
namespace {

using Factor = Quantity::Factor;
using Basis = BasisFunction::Kind;

/// With these limits no operation takes long, and no weight is costly to evaluate.
constexpr std::size_t most_parts = 64;
constexpr std::size_t most_factors = 8;
constexpr int highest_power = 32;
constexpr double largest_number = 1e100;
constexpr double largest_scale = 1000;
/// A numerator counts as zero at z = 0 if this share of its coefficients is left.
constexpr double cancelled_share = 1e-13;

void require_within_limits(const Quantity::Part& part) {
  const auto refuse = [](std::string_view what, auto limit) {
    throw InputError(fmt::format("{} is above the limit of {}", what, limit));
  };
  if (std::abs(part.h_power) > highest_power) refuse("a power", highest_power);
  if (part.weight.parts.size() > most_parts) refuse("the number of terms in a weight", most_parts);
  for (const auto& [factors, coefficient] : part.weight.parts) {
    if (factors.size() > most_factors) refuse("the number of functions in a product", most_factors);
    if (!(std::abs(coefficient) <= largest_number)) refuse("a coefficient", largest_number);
    for (const auto& [kind, scale, order] : factors) {
      if (!(std::abs(scale) <= largest_scale)) refuse("a multiple of z", largest_scale);
      if (kind == Basis::phi && order > max_phi_order) refuse("the order of phi", max_phi_order);
      if (order > highest_power) refuse("a power", highest_power);
    }
  }
}

void add_part(Quantity& sum, Quantity::Part part) {
  const auto same = std::ranges::find_if(sum.parts, [&](const Quantity::Part& other) {
    return other.h_power == part.h_power && other.factor == part.factor &&
           other.vector == part.vector;
  });
  if (same != sum.parts.end()) part.weight = same->weight + part.weight;
  require_within_limits(part);
  (same != sum.parts.end() ? *same : sum.parts.emplace_back()) = std::move(part);
  std::erase_if(sum.parts, [](const Quantity::Part& one) { return one.weight.parts.empty(); });
}

/// The coefficients of z^0 to z^degree, if the weight is such a polynomial.
std::optional<std::vector<double>> polynomial(const Weight& weight, int degree) {
  for (const auto& [factors, coefficient] : weight.parts) {
    if (factors.empty()) continue;
    const auto [kind, scale, order] = factors[0];
    if (factors.size() > 1 || kind != Basis::rational || scale != 0 || order > degree) return {};
  }
  return taylor_series(weight, degree);
}

Weight divided_by_z(const Weight& weight) {
  double size = 0;
  for (const Weight::Multiple& part : weight.parts) size += std::abs(part.coefficient);
  if (std::abs(taylor_series(weight, 0)[0]) > cancelled_share * size) {
    throw InputError(
        "this quotient has a pole at z = 0; put terms that cancel over one denominator");
  }
  return divided_difference(weight);
}

}  // namespace

Quantity Quantity::of(Weight weight, int h_power) {
  Quantity quantity;
  add_part(quantity, {std::move(weight), h_power});
  return quantity;
}

Quantity Quantity::of(Register vector) {
  return {{{constant_weight(1), 0, Factor::vector, vector}}};
}

bool Quantity::has_vector() const {
  return std::ranges::count(parts, Factor::vector, &Part::factor) > 0;
}

std::optional<Weight> Quantity::weight() const {
  if (parts.empty()) return Weight{};
  if (parts.size() > 1 || parts[0].factor != Factor::one || parts[0].h_power != 0) return {};
  return parts[0].weight;
}

std::optional<double> Quantity::number() const {
  const auto coefficients = weight() ? polynomial(*weight(), 0) : std::nullopt;
  return coefficients ? std::optional(coefficients->at(0)) : std::nullopt;
}

std::optional<double> Quantity::multiple_of_z() const {
  const auto coefficients = weight() ? polynomial(*weight(), 1) : std::nullopt;
  return coefficients && coefficients->at(0) == 0 ? std::optional(coefficients->at(1))
                                                  : std::nullopt;
}

std::optional<double> Quantity::multiple_of_h() const {
  return (*this * of(constant_weight(1), -1)).number();
}

std::optional<double> Quantity::node() const {
  return (*this + Quantity{{{constant_weight(-1), 0, Factor::time}}}).multiple_of_h();
}

std::vector<Term> Quantity::terms() const {
  std::vector<Term> all;
  for (const Part& part : parts) {
    if (part.factor != Factor::vector) throw InputError("a term has neither y nor N as a factor");
    if (part.h_power != (part.vector.slope ? 1 : 0)) {
      throw InputError(part.vector.slope ? "each term with N needs one factor h"
                                         : "a term without N has a factor h, or L in place of z");
    }
    all.push_back({part.weight, part.vector});
  }
  return all;
}

Quantity operator+(Quantity a, const Quantity& b) {
  for (const Quantity::Part& part : b.parts) add_part(a, part);
  return a;
}

Quantity operator*(const Quantity& a, const Quantity& b) {
  Quantity product;
  for (const Quantity::Part& left : a.parts) {
    for (const Quantity::Part& right : b.parts) {
      if (left.factor != Factor::one && right.factor != Factor::one) {
        throw InputError("y, N and t can be multiplied only by numbers and functions of z");
      }
      if (left.weight.parts.size() * right.weight.parts.size() > 4 * most_parts) {
        throw InputError("the weights in this product have too many terms");
      }
      const Quantity::Part& other = left.factor == Factor::one ? right : left;
      add_part(product, {left.weight * right.weight, left.h_power + right.h_power, other.factor,
                         other.vector});
    }
  }
  return product;
}

Quantity operator/(Quantity a, const Quantity& b) {
  if (b.parts.empty()) throw InputError("division by zero");
  const std::string unfit =
      "a divisor must be a number, h, z, exp(c*z), a + b*z, or a product or a power of those";
  if (b.parts.size() > 1 || b.parts[0].factor != Factor::one) throw InputError(unfit);
  const Weight& divisor = b.parts[0].weight;
  const auto& [factors, leading] = divisor.parts[0];
  Weight inverse = constant_weight(1);
  double number = leading;
  int powers_of_z = 0;
  if (const auto linear = polynomial(divisor, 1); linear && linear->at(0) != 0) {
    number = linear->at(0);
    inverse = resolvent(-linear->at(1) / number);
  } else if (divisor.parts.size() == 1 && polynomial(divisor, highest_power)) {
    powers_of_z = factors[0].order;
  } else if (divisor.parts.size() == 1 && factors.size() == 1 && factors[0].order == 0) {
    inverse = phi_of(0, -factors[0].scale);
  } else {
    throw InputError(unfit);
  }
  for (Quantity::Part& part : a.parts) {
    // Dividing, unlike multiplying by the reciprocal, rounds a fraction correctly.
    for (Weight::Multiple& multiple : part.weight.parts) multiple.coefficient /= number;
    for (int power = 0; power < powers_of_z; ++power) {
      part.weight = divided_by_z(part.weight);
      require_within_limits(part);
    }
  }
  return a * Quantity::of(inverse, -b.parts[0].h_power);
}

}  // namespace phistep::detail::typed
