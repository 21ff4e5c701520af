#include <phistep/driver/internal/option_value.hpp>
#include <phistep/support/error.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <cmath>

namespace phistep::driver {

using detail::quote;
using detail::Value;

const Value& OptionValue::single() const {
  const Value* one = &value;
  while (one->kind == Value::Kind::list && one->items.size() == 1) one = one->items.data();
  if (one->kind == Value::Kind::number ? one->number.imag() == 0 : !one->text.empty()) return *one;
  throw InputError(name + (one->items.empty() && one->kind != Value::Kind::number
                               ? " needs a value"
                               : " takes one text or one real number"));
}

std::string OptionValue::text() const {
  const Value& one = single();
  return one.kind == Value::Kind::number ? fmt::format("{}", one.number.real()) : one.text;
}

double OptionValue::real() const {
  const Value& one = single();
  if (one.kind == Value::Kind::text) return detail::parse_real(one.text, name);
  if (std::isfinite(one.number.real())) return one.number.real();
  throw InputError(fmt::format("{} must be finite, not {}", name, text()));
}

double OptionValue::positive() const {
  if (const double number = real(); number > 0) return number;
  throw InputError(fmt::format("{} must be positive, not {}", name, quote(text())));
}

std::size_t OptionValue::count(std::size_t least, std::size_t most) const {
  const Value& one = single();
  if (one.kind == Value::Kind::text) return detail::parse_count(one.text, name, least, most);
  return detail::whole_number(one.number.real(), text(), name, least, most);
}

studies::Range OptionValue::range(std::size_t most) const {
  const auto parts = detail::split(single().text, ':');
  if (parts.size() == 1) return {real(), real(), 1};
  if (parts.size() != 3) {
    throw InputError(fmt::format("{} must be a number A, or A:B:N for N values from A to B, not {}",
                                 name, quote(text())));
  }
  const double first = detail::parse_real(parts[0], name);
  const double last = detail::parse_real(parts[1], name);
  const std::size_t count =
      detail::parse_count(parts[2], "the number of values of " + name, 1, most);
  if (!std::isfinite((last - first) * static_cast<double>(count))) {
    throw InputError("the range of " + name + " is too wide");
  }
  return {first, count == 1 ? first : last, count};
}

void OptionValue::for_each_item(const Visitor& visit) const {
  if (value.kind == Value::Kind::list && !value.items.empty()) {
    for (const Value& item : value.items) OptionValue{name, item}.for_each_item(visit);
    return;
  }
  if (value.kind == Value::Kind::table || single().kind == Value::Kind::number) return visit(*this);
  for (std::string_view item : detail::split(value.text, ',')) {
    while (item.starts_with(' ')) item.remove_prefix(1);
    while (item.ends_with(' ')) item.remove_suffix(1);
    if (item.empty()) {
      throw InputError(fmt::format("{} has an empty item in {}", name, quote(value.text)));
    }
    visit({name, {.text = std::string(item)}});
  }
}

void OptionValue::for_each_assignment(const Visitor& visit) const {
  if (value.kind == Value::Kind::table) {
    for (const Value& entry : value.items) visit({name + ' ' + entry.key, entry});
    return;
  }
  const std::string both = text();
  const std::size_t sign = both.find('=');
  if (sign == 0 || sign == std::string::npos) {
    throw InputError(fmt::format("{} takes NAME=VALUE, not {}", name, quote(both)));
  }
  const Value entry{.text = both.substr(sign + 1), .key = both.substr(0, sign)};
  visit({name + ' ' + entry.key, entry});
}

}  // namespace phistep::driver
