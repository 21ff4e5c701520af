#pragma once

#include <filesystem>
#include <string_view>

namespace phistep::studies {

/// Throws at once, naming the cause, if `path` could not be written. Changes nothing.
void require_writable(const std::filesystem::path& path);

/// Leaves at `path` either what was there or all of `bytes`, however the program ends.
void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace phistep::studies
