#pragma once

#include <phistep/arrays/reading/grid_data.hpp>

namespace phistep::detail::file {

/// The values of an operator's symbol at rising wavenumbers. The first k is 0 or negative.
struct SymbolTable {
  std::vector<double> k;
  Vector values;
  Remarks remarks;

  /// A hash of the numbers, whatever the order of the rows. Checkpoints hold it.
  std::uint64_t digest() const;
};

/// Reads the table of the operator `name`. Throws InputError.
SymbolTable read_symbol_table(const std::string& file, const std::string& name);

}  // namespace phistep::detail::file
