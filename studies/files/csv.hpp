#pragma once

#include <cstddef>
#include <string>
#include <variant>
#include <vector>

namespace phistep::studies {

using Cell = std::variant<std::string, double, std::size_t>;

struct Table {
  std::vector<std::string> columns;
  std::vector<std::vector<Cell>> rows;
};

/// One header line, numbers that read back exactly (`nan` if not finite), and text that stays text.
std::string to_csv(const Table& table);

/// Appends a number as to_csv() writes it.
void append_number(std::string& text, double value);

}  // namespace phistep::studies
