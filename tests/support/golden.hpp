#pragma once

#include <phistep/support/named_rows.hpp>

#include <string>
#include <vector>

namespace phistep::test {

using Row = detail::NamedRow;

inline std::vector<Row> parse_rows(const std::string& csv) {
  return detail::read_named_rows(csv);
}

/// The rows of reproduce/golden/`name`; the README there says where each file comes from.
std::vector<Row> golden_rows(const std::string& name);

}  // namespace phistep::test
