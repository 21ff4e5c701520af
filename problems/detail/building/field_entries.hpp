#pragma once

// Which entry of `initial` and `exact` belongs to which field.

#include <phistep/problems/detail/building/named_values.hpp>

#include <vector>

namespace phistep::detail::file {

/// Each has one entry for each evolving field of the reader's scope, and one more for the u_t of a
/// field that has a u_tt.
struct FieldEntries {
  std::vector<InitialValue> initial;
  /// Or none.
  std::vector<FieldFormula> exact;
};

/// Also declares the fields complex that start so or are listed as such.
FieldEntries read_field_entries(EntryReader& reader, const Document& document, double start,
                                const DataLoader& load);

}  // namespace phistep::detail::file
