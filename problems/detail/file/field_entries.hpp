#pragma once

// Which entry of `initial` and `exact` belongs to which field.

#include <phistep/problems/detail/file/named_values.hpp>

#include <vector>

namespace phistep::detail::file {

/// Each list has an entry for each evolving field, and one more for the u_t of a field that has a
/// u_tt.
struct FieldEntries {
  std::vector<InitialValue> initial;
  /// Empty if the problem has no exact solution.
  std::vector<FieldFormula> exact;
};

/// Also marks a field as complex if its initial value is complex or the key `complex` lists it.
FieldEntries read_field_entries(EntryReader& reader, const Document& document, double start,
                                const DataLoader& load);

}  // namespace phistep::detail::file
