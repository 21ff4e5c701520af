#pragma once

// What the name of a column or an array says of its content.

#include <phistep/arrays/reading/grid_data.hpp>

namespace phistep::detail::file {

std::string lower_case(std::string_view text);

enum class NamedPart { none, real, imaginary };

/// Recognizes `u_re`, `u_imag`, `Im(u)`, `real_u` and the like, for the field u.
NamedPart part_named(std::string_view name, std::string_view field);

/// Whether the two names make a pair, such as `Im(w)` and `Re(w)`, `wi` and `wr`, or `w_im` and
/// `w`.
bool names_imaginary_part(std::string_view name, std::string_view real_name);

/// `request`, with each field in the case that `names` give it: U for u, unless u is there too.
DataRequest as_spelled_in(std::span<const std::string> names, const DataRequest& request);

}  // namespace phistep::detail::file
