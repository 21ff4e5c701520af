#include <phistep/arrays/reading/column_names.hpp>
#include <phistep/arrays/reading/csv_header.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/text_reader.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace phistep::detail::file {
namespace {

std::optional<Role> role_for_field(const std::string& heading, const std::string& field) {
  if (heading == field) return Role::value;
  const NamedPart part = part_named(heading, field);
  if (part == NamedPart::none) return std::nullopt;
  return part == NamedPart::real ? Role::real : Role::imaginary;
}

Role role_of(const std::string& heading, const DataTarget& target) {
  const DataRequest& request = target.request;
  if (request.is_other_field(heading)) return Role::other_field;
  if (const auto role = role_for_field(heading, request.field)) return *role;
  for (const std::string& field : request.fields) {
    if (role_for_field(heading, field)) return Role::other_field;
  }
  const std::string name = lower_case(heading);
  if (name == "t") return Role::t;
  if (name == "x") return Role::x;
  if (name == "y") return Role::y;
  if (name == "z" && target.axes.size() == 3) return Role::z;
  if (request.by_name) return Role::ignored;
  for (const char* const usual : {"u", "u0", ""}) {
    if (const auto role = role_for_field(name, usual); role && !name.empty()) return *role;
  }
  return Role::ignored;
}

/// A name is recognized with a unit too, as in "x (m)".
Role role_with_unit(const std::string& heading, const DataTarget& target) {
  const Role role = role_of(heading, target);
  const std::size_t end = heading.find_first_of(" ([/");
  const std::size_t unit = heading.find_first_not_of(' ', end);
  if (role != Role::ignored || unit == std::string::npos ||
      std::string_view("([/").find(heading[unit]) == std::string_view::npos) {
    return role;
  }
  const Role bare = role_of(heading.substr(0, end), target);
  return bare == Role::real || bare == Role::imaginary ? Role::ignored : bare;
}

}  // namespace

std::optional<std::size_t> CsvHeader::column_of(Role role) const {
  const auto found = std::ranges::find(roles, role);
  if (found == roles.end()) return std::nullopt;
  return static_cast<std::size_t>(found - roles.begin());
}

void CsvHeader::complete(const DataTarget& target, Remarks& remarks) {
  const std::string& field = target.request.field;
  const auto fail = [&](const std::string& cause) {
    throw InputError(prefix(target.file, {line, 1}) + cause);
  };
  const auto count = [&](Role role) { return std::ranges::count(roles, role); };
  if (const auto value = column_of(Role::value); value && column_of(Role::real)) {
    remarks.warnings.push_back(
        fmt::format("has {} as well as its parts, which are not read", quote(headings[*value])));
    std::ranges::replace(roles, Role::real, Role::other_field);
    std::ranges::replace(roles, Role::imaginary, Role::other_field);
  }
  if (const auto real = column_of(Role::real); real && !column_of(Role::imaginary)) {
    remarks.warnings.push_back(
        fmt::format("has {}, but no imaginary part", quote(headings[*real])));
  }
  std::ranges::replace(roles, Role::real, Role::value);
  // As in "x,height".
  const bool has_index = headings[0].empty() && roles.size() > 1;  // as pandas writes one
  if (count(Role::value) == 0 && !target.request.by_name && count(Role::other_field) == 0 &&
      count(Role::ignored) == (has_index ? 2 : 1) && roles.back() == Role::ignored) {
    roles.back() = Role::value;
    remarks.notes.push_back(
        fmt::format("gives {} as its column {}", field, quote(headings.back())));
  }
  if (count(Role::value) != 1 || count(Role::imaginary) > 1) {
    fail(fmt::format("the header must name one column {0}, or the two columns {0}_re and {0}_im",
                     field));
  }
  if (count(Role::y) > 0 && target.axes.size() < 2) {
    fail("a column y needs a two-dimensional domain");
  }
  std::vector<std::string> unused;
  for (std::size_t column = 0; column < roles.size(); ++column) {
    const Role role = roles[column];
    if (role == Role::ignored && !headings[column].empty()) {
      unused.push_back(quote(headings[column]));
    }
    if (role != Role::ignored && role != Role::other_field && count(role) > 1) {
      fail("the header names " + quote(headings[column]) + " twice");
    }
  }
  remarks.passed_over = unused;
  if (has_index) remarks.passed_over.emplace_back("its first column");
  if (!unused.empty()) {
    remarks.notes.push_back(
        fmt::format("has columns that are not read: {}", fmt::join(unused, ", ")));
  }
}

std::optional<CsvHeader> as_header(std::span<const Cell> cells, char32_t separator,
                                   std::size_t line, const DataTarget& target) {
  CsvHeader header{line, separator, {}, {}};
  for (const Cell& cell : cells) {
    const std::string text = to_utf8(cell.text);
    const bool is_unit = separator == ' ' && (text.starts_with('[') || text.starts_with('('));
    if (is_unit && !header.headings.empty()) continue;
    header.roles.push_back(role_with_unit(header.headings.emplace_back(text), target));
  }
  // Without x, a column "time" may be the axis itself, as it is for a pulse in a fibre.
  for (std::size_t column = 0; column < header.roles.size(); ++column) {
    if (header.roles[column] == Role::ignored && lower_case(header.headings[column]) == "time" &&
        header.column_of(Role::x) && !header.column_of(Role::t)) {
      header.roles[column] = Role::t;
    }
  }
  const std::size_t unknown = std::ranges::count(header.roles, Role::ignored);
  if (unknown == header.roles.size()) return std::nullopt;
  header.may_be_sentence = separator == ' ' && (unknown > 0 || header.roles.size() < cells.size());
  return header;
}

}  // namespace phistep::detail::file
