#pragma once

#include <phistep/problems/detail/file/source.hpp>
#include <phistep/problems/internal/value.hpp>

#include <string>

namespace phistep::detail::file {

/// The keys of a problem file, as a table. Throws InputError.
Value read_toml(const Source& source);

/// A table as a problem file, to record in an output. The values of arrays are left out.
std::string to_toml(const Value& table);

}  // namespace phistep::detail::file
