#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace phistep::detail {

/// One line of a table, by the names in its header.
struct NamedRow {
  std::map<std::string, std::string> cells;

  const std::string& text(const std::string& column) const { return cells.at(column); }
  /// Throws InputError unless it is a real number, which may be `nan`.
  double number(const std::string& column) const;
};

/// The rows of a CSV text with one header line.
std::vector<NamedRow> read_named_rows(std::string_view csv);

}  // namespace phistep::detail
