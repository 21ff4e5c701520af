#pragma once

#include <phistep/equations/lowering/components.hpp>
#include <phistep/problems/detail/file/entry_reader.hpp>
#include <phistep/problems/internal/model.hpp>

namespace phistep::detail::file {

/// Adds the entries below [invariants], [diagnostics] and [output]. Only the first enter the
/// model's fingerprint.
void add_recorded(const EntryReader& reader, const Document& document,
                  const equations::Components& components, Model& model);

}  // namespace phistep::detail::file
