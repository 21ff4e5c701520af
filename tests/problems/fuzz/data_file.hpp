#pragma once

// What the fuzzers of data files share.

#include <phistep/arrays/reading/grid_data.hpp>
#include <phistep/support/arithmetic.hpp>

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>

namespace phistep::test {

/// A temporary file with the given bytes. Its ending selects the reader.
class FuzzedFile {
 public:
  FuzzedFile(const std::string& bytes, const std::string& ending)
      : path_(std::filesystem::temp_directory_path() /
              ("phistep-fuzz-" + std::to_string(::getpid()) + ending)) {
    std::ofstream(path_, std::ios::binary) << bytes;
  }
  FuzzedFile(const FuzzedFile&) = delete;
  FuzzedFile& operator=(const FuzzedFile&) = delete;
  ~FuzzedFile() { ::unlink(path_.c_str()); }

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

/// Asks for a single field, a field of a system and a coefficient, on one to three axes. Each must
/// be refused, or give a finite value at every point.
inline void read_on_grids(const std::string& path) {
  const detail::file::DataTarget targets[] = {
      {path, {"u", {"u"}}, {{0, 4, 4}}},
      {path, {"v", {"u", "v"}, true}, {{0, 4, 4}, {0, 3, 3}}, {2, 2}},
      {path, {.field = "u", .is_coefficient = true}, {{0, 2, 2}, {0, 2, 2}}},
      {path, {"u", {"u"}}, {{0, 2, 2}, {0, 1, 1}, {0, 2, 2}}}};
  for (const detail::file::DataTarget& target : targets) {
    try {
      const detail::file::GridData data = read_data_file(target);
      if (data.values.size() != detail::file::count_of(data.grid.shape()) ||
          !std::ranges::all_of(data.values, detail::is_finite)) {
        std::abort();
      }
    } catch (const InputError&) {
      continue;
    }
  }
}

}  // namespace phistep::test
