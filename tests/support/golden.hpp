#pragma once

#include <map>
#include <string>
#include <vector>

namespace phistep::test {

/// One line of a CSV file without quoting, by column name.
struct Row {
  std::map<std::string, std::string> cells;

  const std::string& text(const std::string& column) const { return cells.at(column); }
  double number(const std::string& column) const;
};

std::vector<Row> parse_rows(const std::string& csv);

/// The rows of reproduce/golden/`name`; the README there says where each file comes from.
std::vector<Row> golden_rows(const std::string& name);

}  // namespace phistep::test
