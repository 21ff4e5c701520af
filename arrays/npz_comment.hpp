#pragma once

#include <string_view>

namespace phistep::detail {

/// phistep gives its own .npz files this ZIP comment, so the reader knows their order of indices.
inline constexpr std::string_view own_npz_comment = "phistep: (t, x, y, z)";

}  // namespace phistep::detail
