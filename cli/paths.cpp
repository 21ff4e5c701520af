#include <phistep/cli/paths.hpp>
#include <phistep/integrators/error.hpp>
#include <phistep/support/files/atomic_file.hpp>

#include <fmt/format.h>

#include <set>

namespace phistep::cli {

std::filesystem::path path_of(const Arguments& arguments, const std::string& name) {
  return arguments.text(name) == "-" ? detail::standard_output : arguments.text(name);
}

std::filesystem::path data_path(const Arguments& arguments, DataFormats formats) {
  static const std::set<std::string> other_formats{".gz",   ".h5",   ".hdf5", ".json", ".mat",
                                                   ".nc",   ".npy",  ".pdf",  ".png",  ".svg",
                                                   ".toml", ".xlsx", ".zip"};
  std::filesystem::path path = path_of(arguments, "--output");
  const std::string suffix = detail::lowercase_suffix(path);
  if (other_formats.contains(suffix) || (suffix == ".npz" && formats == DataFormats::csv)) {
    throw InputError(fmt::format("--output {} asks for {}, but the data is written as {}",
                                 detail::quote_path(path), suffix,
                                 formats == DataFormats::csv ? ".csv" : ".csv or .npz"));
  }
  return path;
}

void require_distinct(const std::vector<FileUse>& outputs, const std::vector<std::string>& inputs) {
  std::vector<FileUse> taken;
  taken.reserve(inputs.size() + outputs.size());
  for (const std::string& input : inputs) taken.push_back({"an input of the problem", input});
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

}  // namespace phistep::cli
