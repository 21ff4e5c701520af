#pragma once

#include <phistep/support/toml/source.hpp>
#include <phistep/support/toml/value.hpp>

#include <string>

namespace phistep::detail::file {

/// The keys of a file, as a table. Throws InputError.
Value read_toml(const Source& source);

/// In quotes, with escapes.
std::string toml_string(std::string_view text);

/// A table as a problem file, to record in an output. The values of arrays are left out.
std::string to_toml(const Value& table);

}  // namespace phistep::detail::file
