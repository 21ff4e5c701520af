#pragma once

// Binary files of named arrays. They know nothing of grids, and throw InputError.

#include <phistep/arrays/reading/array_box.hpp>

#include <memory>
#include <optional>

namespace phistep::detail::file {

struct ArrayInfo {
  /// In the order in which the writing program indexes it.
  Shape shape;
  /// Whether the first index runs fastest.
  bool column_major = false;
  /// For each index, what the file calls it, or "". May be empty.
  std::vector<std::string> dimensions{};
};

class ArrayFile {
 public:
  virtual ~ArrayFile() = default;

  /// The one array of an .npy file is named "".
  virtual std::vector<std::string> names() const = 0;
  /// Refuses an array that does not hold numbers.
  virtual ArrayInfo info(const std::string& name) const = 0;
  /// In the order of storage.
  virtual Vector read(const std::string& name, const Box& box) const = 0;
  /// Whether there may be more arrays than names() has.
  virtual bool has_groups() const { return false; }

  enum class Writer { unknown, matlab, phistep };
  /// MATLAB's users commonly put y before x, and time last. phistep never does.
  virtual Writer writer() const { return Writer::unknown; }
};

std::unique_ptr<ArrayFile> open_npy(const std::string& path);
std::unique_ptr<ArrayFile> open_npz(const std::string& path);
std::unique_ptr<ArrayFile> open_hdf5(const std::string& path);
std::unique_ptr<ArrayFile> open_mat(const std::string& path);

/// Whether the bytes of such an array can be counted, whatever a damaged header says.
inline bool is_countable(const Shape& shape) {
  double count = 1;
  for (const std::size_t size : shape) count *= static_cast<double>(size == 0 ? 1 : size);
  return count < 0x1p56;
}

}  // namespace phistep::detail::file
