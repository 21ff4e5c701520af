#include <phistep/support/toml/toml.hpp>

#include <fmt/format.h>

// toml++ asserts, or with NDEBUG assumes, that a key is well formed before it checks. Where it is
// header-only, a header such as [|a] would abort or be undefined unless both are turned off.
#pragma push_macro("NDEBUG")
#undef NDEBUG
#define TOML_ASSERT(condition) static_assert(true)
#include <toml++/toml.h>
#pragma pop_macro("NDEBUG")

#include <algorithm>
#include <utility>

namespace phistep::detail::file {
namespace {

Location start_of(const toml::source_region& region) {
  return {region.begin.line, region.begin.column};
}

toml::table parse_toml(const Source& source) {
  try {
    return toml::parse(source.toml());
  } catch (const toml::parse_error& error) {
    std::string cause(error.description());
    std::replace_if(
        cause.begin(), cause.end(), [](unsigned char byte) { return byte < ' '; }, '?');
    const bool about_key = cause.find("redefine") != std::string::npos ||
                           cause.find("expected '='") != std::string::npos ||
                           cause.find("table header") != std::string::npos;
    source.fail(start_of(error.source()),
                fmt::format("not valid TOML ({}){}", cause,
                            about_key ? "" : "; formulas and words go in quotes, as in \"2*pi\""));
  }
}

Value to_value(const toml::node& node) {
  Value value{.kind = Value::Kind::other, .where = start_of(node.source())};
  if (const auto* text = node.as_string()) {
    value.kind = Value::Kind::text;
    value.text = text->get();
  } else if (node.is_number()) {
    value.kind = Value::Kind::number;
    value.number = node.is_integer() ? static_cast<double>(node.as_integer()->get())
                                     : node.as_floating_point()->get();
  } else if (const auto* list = node.as_array()) {
    value.kind = Value::Kind::list;
    for (const toml::node& item : *list) value.items.push_back(to_value(item));
  } else if (const auto* table = node.as_table()) {
    value.kind = Value::Kind::table;
    for (const auto& [key, item] : *table) {
      Value& entry = value.items.emplace_back(to_value(item));
      entry.key = key.str();
      entry.key_where = start_of(key.source());
    }
    std::ranges::sort(value.items, {}, [](const Value& entry) {
      return std::pair(entry.key_where.line, entry.key_where.column);
    });
  }
  return value;
}

std::string toml_value(const Value& value) {
  const auto [real, imaginary] = std::pair(value.number.real(), value.number.imag());
  if (value.kind == Value::Kind::number) {
    return imaginary == 0 ? fmt::format("{}", real) : fmt::format("\"{} + {}*i\"", real, imaginary);
  }
  const bool is_table = value.kind == Value::Kind::table;
  if (!is_table && value.kind != Value::Kind::list) {
    return toml_string(value.array ? "(an array)" : value.text);
  }
  std::string items;
  for (const Value& item : value.items) {
    items += (items.empty() ? "" : ", ") + (is_table ? toml_string(item.key) + " = " : "") +
             toml_value(item);
  }
  return is_table ? '{' + items + '}' : '[' + items + ']';
}

}  // namespace

std::string toml_string(std::string_view text) {
  std::string escaped = "\"";
  for (const unsigned char byte : text) {
    const bool is_plain = byte >= ' ' && byte != '"' && byte != '\\' && byte != 0x7F;
    escaped += is_plain ? std::string(1, static_cast<char>(byte)) : fmt::format("\\u{:04X}", byte);
  }
  return escaped + '"';
}

Value read_toml(const Source& source) {
  Value table = to_value(parse_toml(source));
  table.where = {};
  return table;
}

std::string to_toml(const Value& table) {
  std::string text;
  for (const Value& entry : table.items) {
    text += toml_string(entry.key) + " = " + toml_value(entry) + '\n';
  }
  return text;
}

}  // namespace phistep::detail::file
