#pragma once

#include <phistep/studies/parallel/executor.hpp>

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace phistep::reproduce {

struct FigureName {
  /// Such as `fig02`.
  std::string name;
  /// One line.
  std::string title;
};

/// Everything that reproduce() can make, in the order of the report.
std::vector<FigureName> figure_names();

/// Computes the named figures (all, if none is named), writes their data, pictures and report into
/// `folder`, and prints the verdicts and the page's path to standard error. A figure may be named
/// like `fig02`, `fig2`, `2` or `fig02_zds_convergence`. An unknown name (InputError) or a folder
/// that cannot be written is refused before any computing.
///
/// Every process of `executor` must call it. Returns, on the leader, whether the data agree with
/// the golden values and every verdict is the expected one; the reasons have been printed if not.
[[nodiscard]] bool reproduce(std::span<const std::string> figures,
                             const std::filesystem::path& folder, studies::Executor& executor);

}  // namespace phistep::reproduce
