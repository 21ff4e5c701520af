#pragma once

// What the name of a column or an array says of its content.

#include <string>
#include <string_view>

namespace phistep::detail::file {

std::string lower_case(std::string_view text);

enum class NamedPart { none, real, imaginary };

/// Recognizes `u_re`, `u_imag`, `Im(u)`, `real_u` and the like, for the field u.
NamedPart part_named(std::string_view name, std::string_view field);

}  // namespace phistep::detail::file
