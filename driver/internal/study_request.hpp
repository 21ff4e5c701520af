#pragma once

#include <phistep/driver/internal/arguments.hpp>
#include <phistep/studies/convergence/study.hpp>

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace phistep::driver {

std::vector<Option> converge_options();

/// What the options of `converge` ask for.
studies::Study chosen_study(const Arguments& arguments);
std::optional<double> chosen_target(const Arguments& arguments);

/// An empty path asks for nothing.
struct StudyFiles {
  std::filesystem::path table;
  std::filesystem::path plot;
  /// Of the finished runs.
  std::filesystem::path runs;
};

/// Checks that they can be written. Without --output, the table goes to `fallback`.
StudyFiles study_files(const Arguments& arguments, const detail::Model& problem,
                       const std::filesystem::path& fallback);

}  // namespace phistep::driver
