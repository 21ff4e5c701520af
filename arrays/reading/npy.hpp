#pragma once

#include <phistep/arrays/reading/array_file.hpp>

#include <functional>
#include <streambuf>

namespace phistep::detail::file {

/// An .npy file whose bytes `open` gives, from their start on each call.
std::unique_ptr<ArrayFile> npy_from(const std::string& path,
                                    std::function<std::unique_ptr<std::streambuf>()> open);

}  // namespace phistep::detail::file
