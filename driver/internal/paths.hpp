#pragma once

#include <phistep/driver/internal/arguments.hpp>

#include <filesystem>
#include <string>
#include <vector>

namespace phistep::driver {

/// The path that an option gives, `-` meaning standard output; empty if it was not given.
std::filesystem::path path_of(const Arguments& arguments, const std::string& name);

enum class DataFormats { csv, csv_or_npz, any };

/// The same for a file of data. Throws InputError if its suffix promises a format that is not
/// written.
std::filesystem::path data_path(const Arguments& arguments, DataFormats formats,
                                const std::string& name = "--output");

/// Where a study or a sweep keeps its finished runs; empty if nowhere.
std::filesystem::path finished_runs_path(const std::filesystem::path& checkpoint,
                                         const std::filesystem::path& output);

/// A file that a command reads or writes, and what messages call it.
struct FileUse {
  std::string role;
  std::filesystem::path path;
};

/// Throws InputError if an output would overwrite an input or another output. Empty paths are
/// passed over.
void require_distinct(const std::vector<FileUse>& outputs,
                      const std::vector<std::string>& inputs = {});

}  // namespace phistep::driver
