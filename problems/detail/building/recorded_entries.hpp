#pragma once

#include <phistep/equations/lowering/components.hpp>
#include <phistep/problems/detail/file/entry_reader.hpp>
#include <phistep/problems/internal/model.hpp>

namespace phistep::detail::file {

/// The entries below [invariants], [diagnostics] and [output].
Recorded read_recorded(const EntryReader& reader, const Document& document, const Model& model);

}  // namespace phistep::detail::file
