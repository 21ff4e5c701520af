#pragma once

// Comparisons with the files that releases have written, in samples/.

#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/golden.hpp>
#include <phistep/tests/support/scratch.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace phistep::test {

/// The last bits depend on the processor, and thousands of steps magnify them.
inline constexpr double sample_rounding = 1e-10;

inline void copy_samples(const Scratch& folder, const std::string& subfolder = "") {
  std::filesystem::copy(PHISTEP_SOURCE_DIR "/tests/cli/samples/" + subfolder, folder.path());
}

/// The largest difference between two CSV files; infinite if their shapes differ or a cell is NaN.
inline double csv_difference(const std::string& csv, const std::string& expected_csv) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const auto header = [](const std::string& text) { return text.substr(0, text.find('\n')); };
  const auto rows = parse_rows(csv);
  const auto expected = parse_rows(expected_csv);
  if (header(csv) != header(expected_csv) || rows.empty() || rows.size() != expected.size()) {
    return infinity;
  }
  double largest = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const auto& cell : rows[i].cells) {
      const double distance = std::abs(rows[i].number(cell.first) - expected[i].number(cell.first));
      if (std::isnan(distance)) return infinity;
      largest = std::max(largest, distance);
    }
  }
  return largest;
}

inline void check_stored_table(const std::string& table, const std::string& stored_table) {
  const auto rows = parse_rows(table);
  const auto stored = parse_rows(stored_table);
  REQUIRE(rows.size() == stored.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const char* column : {"method", "stabilize", "steps", "h", "evaluations"}) {
      CHECK(rows[i].text(column) == stored[i].text(column));
    }
    CHECK(std::abs(rows[i].number("error") - stored[i].number("error")) < sample_rounding);
  }
}

}  // namespace phistep::test
