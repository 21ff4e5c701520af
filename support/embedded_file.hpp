#pragma once

#include <string_view>

namespace phistep::detail {

/// A text file compiled into the program by CMake's phistep_embed().
struct EmbeddedFile {
  std::string_view name;
  std::string_view text;
};

}  // namespace phistep::detail
