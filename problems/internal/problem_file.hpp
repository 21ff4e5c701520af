#pragma once

#include <phistep/problems/internal/model.hpp>

#include <filesystem>
#include <istream>

namespace phistep::detail::file {

/// The problem that `input` defines, or LoadOptions::table. `path` names the problem in messages,
/// and data files are looked for beside it.
Model read_model(std::istream& input, const std::filesystem::path& path,
                 const ProblemSettings& settings = {}, const LoadOptions& options = {});

/// The number of axes of the problem's domain. It reads no formula and no data.
std::size_t count_axes(std::istream& input, const std::filesystem::path& path);

}  // namespace phistep::detail::file
