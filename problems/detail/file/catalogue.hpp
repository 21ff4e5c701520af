#pragma once

#include <phistep/support/embedded_file.hpp>

#include <span>

namespace phistep::detail {

/// The files of problems/catalogue/, compiled in by the build.
std::span<const EmbeddedFile> catalogue_files();
/// Those of problems/gallery/. problem_names() leaves them out, as few can be a Problem.
std::span<const EmbeddedFile> gallery_files();

}  // namespace phistep::detail
