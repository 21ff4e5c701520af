#include <phistep/support/error.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>

#include <fast_float/fast_float.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>

namespace phistep::detail {
namespace {

bool consume(std::string_view& text, std::string_view prefix) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

bool consume_pi(std::string_view& text) {
  return consume(text, "pi") || consume(text, "π");
}

std::optional<double> consume_factor(std::string_view& text) {
  const double sign = consume(text, "-") || consume(text, "−") ? -1 : 1;
  consume(text, "+");
  if (consume_pi(text)) return sign * std::numbers::pi;
  if (text.starts_with('-') || text.starts_with('+')) return std::nullopt;
  const std::optional<double> value = take_decimal(text);
  if (!value) return std::nullopt;
  return sign * *value * (consume_pi(text) ? std::numbers::pi : 1);
}

std::optional<double> read_product(std::string_view text) {
  std::optional<double> value = consume_factor(text);
  while (value && !text.empty()) {
    const bool divide = consume(text, "/");
    if (text.empty() && !divide) break;
    if (!divide && !consume(text, "*")) return std::nullopt;
    const std::optional<double> factor = consume_factor(text);
    if (!factor) return std::nullopt;
    value = divide ? *value / *factor : *value * *factor;
  }
  return value;
}

}  // namespace

std::optional<double> take_decimal(std::string_view& text) {
  const std::string_view rest = text.substr(text.starts_with('+') ? 1 : 0);
  double value = 0;
  // libc++ has no std::from_chars for doubles, and strtod heeds the locale.
  const auto [end, error] = fast_float::from_chars(rest.data(), rest.data() + rest.size(), value);
  if (error != std::errc{}) return std::nullopt;
  // Older versions of fast_float round to 0 or infinity without an error.
  const std::string_view read(rest.data(), end - rest.data());
  const bool has_digits = read.find_first_of("123456789") < read.find_first_of("eE");
  if (has_digits && (value == 0 || std::isinf(value))) return std::nullopt;
  text = rest.substr(read.size());
  return value;
}

double parse_real(std::string_view text, std::string_view what) {
  const std::optional<double> value = read_product(text);
  if (!value || !std::isfinite(*value)) {
    throw InputError(std::string(what) +
                     " must be a finite number such as 0.5, 1e4 or pi/128, not " + quote(text));
  }
  return *value;
}

std::size_t parse_count(std::string_view text, std::string_view what, std::size_t least,
                        std::size_t most) {
  return whole_number(read_product(text).value_or(NAN), text, what, least, most);
}

std::size_t whole_number(double value, std::string_view text, std::string_view what,
                         std::size_t least, std::size_t most) {
  // Past 2^53 a double no longer tells whole numbers apart.
  if (value != std::floor(value) || value < static_cast<double>(least) ||
      value > std::min(static_cast<double>(most), 0x1p53)) {
    throw InputError(std::string(what) + " must be a whole number from " + std::to_string(least) +
                     " to " + std::to_string(most) + ", not " + quote(text));
  }
  return static_cast<std::size_t>(value);
}

}  // namespace phistep::detail
