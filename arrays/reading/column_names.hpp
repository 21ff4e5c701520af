#pragma once

// What the name of a column or an array says of its content.

#include <phistep/arrays/reading/grid_data.hpp>

namespace phistep::detail::file {

std::string lower_case(std::string_view text);

/// What a column or an array holds. In an operator's table, k has the role x.
enum class Role { ignored, other_field, t, x, y, z, value, real, imaginary };

/// `real` or `imaginary` for `u_re`, `u_imag`, `Im(u)`, `real_u` and the like, where `field` is u.
/// Otherwise `ignored`.
Role part_named(std::string_view name, std::string_view field);

/// Like part_named(), but `value` if the heading names the whole field, perhaps with a unit.
Role role_for_field(const std::string& heading, const std::string& field);

/// The position of the first `role` among `roles`.
std::optional<std::size_t> find_role(std::span<const Role> roles, Role role);

/// Gives a real part the role `value`, unless the whole field is there too, and warns of missing or
/// unread parts. False unless that leaves one value, and at most one imaginary part.
bool settle_parts(std::span<const std::string> names, std::span<Role> roles, Remarks& remarks);

/// "x" for "x (m)", "x [m]" or "x/m".
std::string without_unit(const std::string& heading);

/// Whether the two names pair up, as `Im(w)` with `Re(w)`, `wi` with `wr`, or `w_im` with `w`.
bool names_imaginary_part(std::string_view name, std::string_view real_name);

/// `request`, with its fields in the letter case of `names`: u becomes U if `names` has only U.
DataRequest as_spelled_in(std::span<const std::string> names, const DataRequest& request);

}  // namespace phistep::detail::file
