#pragma once

#include <phistep/support/embedded_file.hpp>

#include <span>

namespace phistep::detail {

/// The files of problems/catalogue/, compiled in by the build.
std::span<const EmbeddedFile> catalogue_files();

}  // namespace phistep::detail
