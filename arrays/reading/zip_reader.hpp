#pragma once

// Reads ZIP archives, with ZIP64. Debian's minizip 1.1 cannot: it passes over the 64-bit sizes and
// offsets, which NumPy writes from 2 GiB on.

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <streambuf>
#include <string>

namespace phistep::detail::file {

/// For each name, a function that opens a stream of its bytes.
using NamedStreams = std::map<std::string, std::function<std::unique_ptr<std::streambuf>()>>;

/// The entries of the archive, named without the ending .npy. Throws InputError if the archive is
/// not complete. Reading a damaged entry throws InputError before it reaches the entry's end.
NamedStreams read_npz_directory(const std::string& path);

/// The unsigned integer that up to eight bytes encode.
std::uint64_t unsigned_from(std::string_view bytes, bool big_endian = false);

}  // namespace phistep::detail::file
