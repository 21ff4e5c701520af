#pragma once

#include <phistep/problems/internal/definition.hpp>

#include <filesystem>
#include <istream>

namespace phistep::detail::file {

/// The problem that `input` defines. `path` names it in messages, and a file of initial values is
/// looked for beside it.
Definition read_definition(std::istream& input, const std::filesystem::path& path,
                           const ProblemSettings& settings = {}, Points points = Points::required);

}  // namespace phistep::detail::file
