#include <phistep/arrays/writing/hdf5_writer.hpp>
#include <phistep/arrays/writing/npz.hpp>
#include <phistep/driver/internal/paths.hpp>
#include <phistep/integrators/error.hpp>
#include <phistep/integrators/methods/scheme.hpp>
#include <phistep/support/files/atomic_file.hpp>

#include <fmt/format.h>

#include <array>
#include <set>

namespace phistep::driver {

void require_format(const std::filesystem::path& path, DataFormats formats,
                    const std::string& name) {
  static const std::set<std::string> other_formats{
      ".gif", ".gz",  ".h5",      ".hdf5", ".json", ".mat",  ".mp4",  ".nc",  ".nc4",
      ".npy", ".npz", ".parquet", ".pdf",  ".png",  ".svg",  ".toml", ".vti", ".vtk",
      ".vtr", ".vtu", ".xdmf",    ".xlsx", ".xmf",  ".zarr", ".zip"};

  const std::string suffix = detail::lowercase_suffix(path);
  const bool is_offered = (formats != DataFormats::csv && studies::is_npz(path)) ||
                          (formats == DataFormats::any && studies::is_hdf5(path));
  if (other_formats.contains(suffix) && !is_offered) {
    constexpr std::array offered{".csv", ".csv or .npz", ".csv, .npz or .h5"};
    throw InputError(fmt::format("{} {} asks for {}, but the data is written as {}", name,
                                 detail::quote_path(path), suffix,
                                 offered.at(static_cast<std::size_t>(formats))));
  }
}

std::filesystem::path finished_runs_path(const std::filesystem::path& checkpoint,
                                         const std::filesystem::path& output) {
  if (!checkpoint.empty() || output.empty() || detail::is_stream(output)) return checkpoint;
  return output.native() + ".runs";
}

std::vector<std::string> input_files(const detail::Model& problem,
                                     const std::vector<Method>& methods) {
  std::vector<std::string> files = problem.about.files;
  files.push_back(problem.defaults.method.scheme->file);
  for (const Method& method : methods) files.push_back(method.scheme->file);
  return files;
}

void require_distinct(const std::vector<FileUse>& outputs, const std::vector<std::string>& inputs) {
  std::vector<FileUse> taken;
  taken.reserve(inputs.size() + outputs.size());
  for (const std::string& input : inputs) {
    if (!input.empty()) taken.push_back({"an input", input});
  }
  for (const FileUse& output : outputs) {
    if (output.path.empty()) continue;
    for (const FileUse& other : taken) {
      if (!detail::same_file(output.path, other.path)) continue;
      throw InputError(fmt::format("{} and {} are the same file, {}; one would overwrite the other",
                                   output.role, other.role, detail::quote_path(output.path)));
    }
    taken.push_back(output);
  }
}

}  // namespace phistep::driver
