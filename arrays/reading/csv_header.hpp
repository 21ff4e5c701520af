#pragma once

// What the columns of a table hold, by their headings.

#include <phistep/arrays/reading/grid_data.hpp>
#include <phistep/support/cells.hpp>

#include <array>
#include <optional>

namespace phistep::detail::file {

enum class Role { ignored, other_field, t, x, y, z, value, real, imaginary };
inline constexpr std::array coordinate_roles{Role::x, Role::y, Role::z};

struct CsvHeader {
  std::size_t line = 0;
  char32_t separator = ',';
  std::vector<std::string> headings;
  std::vector<Role> roles;
  /// Words between spaces may only happen to mention u or x.
  bool may_be_sentence = false;

  std::optional<std::size_t> column_of(Role role) const;
  /// Settles on one column of values, and says which columns are left out. Throws InputError.
  void complete(const DataTarget& target, Remarks& remarks);
};

/// Nothing for a line that names no column we know, such as a title.
std::optional<CsvHeader> as_header(std::span<const Cell> cells, char32_t separator,
                                   std::size_t line, const DataTarget& target);

}  // namespace phistep::detail::file
