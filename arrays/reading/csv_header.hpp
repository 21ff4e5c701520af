#pragma once

// What the columns of a table hold, by their headings.

#include <phistep/arrays/reading/grid_data.hpp>
#include <phistep/support/cells.hpp>

#include <functional>

namespace phistep::detail::file {

/// In an operator's table, k has the role x.
enum class Role { ignored, other_field, t, x, y, z, value, real, imaginary };

/// Gives each heading its role. Each kind of table knows its own names.
using RolesOf = std::function<std::vector<Role>(const std::vector<std::string>& headings)>;

struct CsvHeader {
  /// Words between spaces are `doubtful` if some are unknown, for a sentence may mention x too.
  enum class Kind { title, doubtful, sure };

  std::vector<std::string> headings;
  std::vector<Role> roles;
  Kind kind = Kind::sure;
  char32_t separator = ',';
  std::size_t line = 1;
  bool is_comment = false;

  std::optional<std::size_t> column_of(Role role) const;
  /// Leaves one column with the role `value`, or throws InputError. Notes the unread columns.
  void complete(const std::string& file, const DataRequest& request, Remarks& remarks);
};

/// Reads any line as if it were a header. The result's `kind` says whether it is one.
CsvHeader as_header(std::span<const Cell> cells, char32_t separator, const RolesOf& roles_of);

/// `value`, `real` or `imaginary` if the heading names `field` or a part of it; else `ignored`.
Role role_for_field(const std::string& heading, const std::string& field);

/// "x" for "x (m)", "x [m]" or "x/m".
std::string without_unit(const std::string& heading);

}  // namespace phistep::detail::file
