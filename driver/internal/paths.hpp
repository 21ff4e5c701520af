#pragma once

#include <phistep/problems/internal/model.hpp>

#include <filesystem>
#include <string>
#include <vector>

namespace phistep::driver {

enum class DataFormats { csv, csv_or_npz, any };

/// Throws InputError if the suffix of `path`, the value of the option `name`, promises a format
/// that is not written.
void require_format(const std::filesystem::path& path, DataFormats formats,
                    const std::string& name);

/// Where a study or a sweep keeps its finished runs; empty if nowhere.
std::filesystem::path finished_runs_path(const std::filesystem::path& checkpoint,
                                         const std::filesystem::path& output);

/// A file that a command reads or writes, and what messages call it.
struct FileUse {
  std::string role;
  std::filesystem::path path;
};

/// The files that a problem, its own method and these methods were read from.
std::vector<std::string> input_files(const detail::Model& problem,
                                     const std::vector<Method>& methods);

/// Throws InputError if an output would overwrite an input or another output. Empty paths are
/// passed over.
void require_distinct(const std::vector<FileUse>& outputs,
                      const std::vector<std::string>& inputs = {});

}  // namespace phistep::driver
