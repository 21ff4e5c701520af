#include <phistep/arrays/reading/column_names.hpp>
#include <phistep/arrays/reading/csv_header.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/text_reader.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace phistep::detail::file {

std::optional<std::size_t> CsvHeader::column_of(Role role) const {
  const auto found = std::ranges::find(roles, role);
  if (found == roles.end()) return std::nullopt;
  return static_cast<std::size_t>(found - roles.begin());
}

void CsvHeader::complete(const std::string& file, const DataRequest& request, Remarks& remarks) {
  const std::string& field = request.field;
  const auto fail = [&](const std::string& cause) {
    throw InputError(prefix(file, {line, 1}) + cause);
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
  if (count(Role::value) == 0 && !request.by_name && count(Role::other_field) == 0 &&
      count(Role::ignored) == (has_index ? 2 : 1) && roles.back() == Role::ignored) {
    roles.back() = Role::value;
    remarks.notes.push_back(
        fmt::format("gives {} as its column {}", field, quote(headings.back())));
  }
  if (count(Role::value) != 1 || count(Role::imaginary) > 1) {
    fail(fmt::format("the header must name one column {0}, or the two columns {0}_re and {0}_im",
                     field));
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

CsvHeader as_header(std::span<const Cell> cells, char32_t separator, const RolesOf& roles_of) {
  CsvHeader header{.separator = separator};
  bool is_sentence = false;
  for (const Cell& cell : cells) {
    const std::string text = to_utf8(cell.text);
    const bool is_unit = separator == ' ' && (text.starts_with('[') || text.starts_with('('));
    if (!is_unit || header.headings.empty()) header.headings.push_back(text);
    for (const char* word : {"vs", "vs.", "versus", "against", "of"}) is_sentence |= text == word;
  }
  header.roles = roles_of(header.headings);
  const std::size_t unknown = std::ranges::count(header.roles, Role::ignored);
  if (unknown == header.roles.size()) {
    header.kind = CsvHeader::Kind::title;
  } else if (separator == ' ' && (unknown > 0 || header.roles.size() < cells.size())) {
    const bool may_be_header = header.column_of(Role::x) && !is_sentence;
    header.kind = may_be_header ? CsvHeader::Kind::doubtful : CsvHeader::Kind::title;
  }
  return header;
}

Role role_for_field(const std::string& heading, const std::string& field) {
  const NamedPart part = part_named(heading, field);
  if (part != NamedPart::none) return part == NamedPart::real ? Role::real : Role::imaginary;
  return !field.empty() && without_unit(heading) == field ? Role::value : Role::ignored;
}

std::string without_unit(const std::string& heading) {
  const std::size_t end = heading.find_first_of(" ([/");
  const std::size_t unit = heading.find_first_not_of(' ', end);
  return unit == heading.find_first_of("([/") ? heading.substr(0, end) : heading;
}

}  // namespace phistep::detail::file
