#pragma once

// The lines of a table as spreadsheets and scripts write them.

#include <phistep/support/complex.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace phistep::detail {

struct Cell {
  /// Without quotes and surrounding blanks.
  std::u32string_view text;
  std::size_t column;
};

/// The semicolon, tab, bar or comma that separates the cells of `line`; failing those, a space.
char32_t find_separator(std::u32string_view line);

/// Empty cells at the end are left out. A complex number such as `(1,2)` or `1 + 2i` stays whole.
void split_cells(std::u32string_view line, char32_t separator, std::vector<Cell>& cells);

/// A real number, perhaps not finite, or a complex one like `1-2i`, `(1-2j)`, `1 - 2im`, `1 - 2*I`
/// or `(1,-2)`. An exponent may follow `D` or `*^`. Any other comma is a decimal comma.
std::optional<Complex> read_number(std::u32string_view text);

}  // namespace phistep::detail
