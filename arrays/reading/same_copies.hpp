#pragma once

// Ranks on several machines may each find a copy of their own under one name. These are
// collective, and throw InputError if the copies differ.

#include <phistep/support/ranks.hpp>

#include <cstdint>
#include <filesystem>

namespace phistep::detail::file {

/// `digest` is of what this rank has read from `path`.
void require_same_digest(const std::filesystem::path& path, std::uint64_t digest,
                         const Ranks& ranks);

/// For a file of which each rank reads only a part.
void require_same_bytes(const std::filesystem::path& path, const Ranks& ranks);

}  // namespace phistep::detail::file
