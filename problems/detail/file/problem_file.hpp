#pragma once

#include <phistep/problems/problem.hpp>

#include <filesystem>
#include <istream>

namespace phistep::detail::file {

/// The problem that `input` defines. `path` names it in messages, and a file of initial values is
/// looked for beside it.
Problem read_problem(std::istream& input, const std::filesystem::path& path,
                     const ProblemSettings& settings = {});

}  // namespace phistep::detail::file
