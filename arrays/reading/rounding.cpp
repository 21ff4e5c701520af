#include <phistep/arrays/reading/rounding.hpp>
#include <phistep/support/vectors.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace phistep::detail::file {
namespace {

/// Of the shortest text that gives `number` back.
int significant_digits(double number) {
  std::string text = fmt::format("{}", std::abs(number));
  text.resize(std::min(text.find('e'), text.size()));
  std::erase(text, '.');
  const std::size_t first = text.find_first_not_of('0');
  return first == std::string::npos ? 0 : static_cast<int>(text.find_last_not_of('0') + 1 - first);
}

}  // namespace

std::optional<Rounding> rounding_of(const Vector& values, const Ranks& ranks) {
  constexpr int most_digits = 9;
  const double size = largest_size(values, ranks);
  int digits = 0;
  bool is_single = size < std::numeric_limits<float>::max();
  for (const Complex value : values) {
    for (const double part : {value.real(), value.imag()}) {
      if (digits <= most_digits) digits = std::max(digits, significant_digits(part));
      is_single = is_single && static_cast<float>(part) == part;
    }
    if (digits > most_digits && !is_single) break;
  }
  digits = ranks.max(digits);
  is_single = ranks.all(is_single);
  if (digits > most_digits && !is_single) return std::nullopt;
  if (digits > most_digits) return Rounding{"single precision", 0x1p-24 * size};
  // Steps and masks are exact.
  if (digits < 2) return std::nullopt;
  // A peak of exactly 1 has the digits of the values just below it.
  const double leading_places = std::ceil(std::log10(size));
  return Rounding{fmt::format("{} digits", digits), std::pow(10.0, leading_places - digits) / 2};
}

}  // namespace phistep::detail::file
