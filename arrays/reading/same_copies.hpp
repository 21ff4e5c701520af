#pragma once

// Ranks on different machines may find different files under one name. All ranks call these
// functions together, and get an InputError if their files differ.

#include <phistep/support/ranks.hpp>

#include <cstdint>
#include <filesystem>

namespace phistep::detail::file {

/// `digest` is a hash of what this rank has read from `path`.
void require_same_digest(const std::filesystem::path& path, std::uint64_t digest,
                         const Ranks& ranks);

/// Compares the whole files, for when each rank reads only a part.
void require_same_bytes(const std::filesystem::path& path, const Ranks& ranks);

}  // namespace phistep::detail::file
