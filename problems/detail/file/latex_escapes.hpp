#pragma once

#include <phistep/problems/detail/file/entry_reader.hpp>

namespace phistep::detail::file {

/// TOML and Python turn "\nu" into a line break and u, which a formula would read as the field u.
/// Throws InputError if a formula has lost a LaTeX command in this way, or adds to the doubts of
/// the reader's scope if a line break may have been meant. A line break or a tab that stands in
/// the file as itself is never suspected.
void check_latex_escapes(const EntryReader& reader, const Document& document);

}  // namespace phistep::detail::file
