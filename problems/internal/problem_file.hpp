#pragma once

#include <phistep/problems/internal/model.hpp>

#include <filesystem>
#include <istream>

namespace phistep::detail::file {

/// The problem that `input` defines. `path` names it in messages, and a file of initial values is
/// looked for beside it. `initial` is as in Replacements.
Model read_model(std::istream& input, const std::filesystem::path& path,
                 const ProblemSettings& settings = {}, Points points = Points::required,
                 const std::map<std::string, std::string>& initial = {}, const Ranks& ranks = {});

/// Those of its domain. It reads no formula and no data.
std::size_t count_axes(std::istream& input, const std::filesystem::path& path);

}  // namespace phistep::detail::file
