#pragma once

#include <string_view>

namespace phistep::detail {

/// The archive comment of an .npz of fields. It vouches for the order of the indices.
inline constexpr std::string_view own_npz_comment = "phistep: (t, x, y, z)";

}  // namespace phistep::detail
