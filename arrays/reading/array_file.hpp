#pragma once

// One interface to the binary formats of arrays. It knows nothing of grids, and throws InputError.

#include <phistep/arrays/reading/grid_data.hpp>

#include <functional>

namespace phistep::detail::file {

/// A rectangular part of an array: the range of each index.
using Box = std::vector<Stretch>;

Box whole_box(const Shape& shape);
Shape shape_of(const Box& box);

/// The indices whose size is not 1. Only these can run along an axis or over snapshots.
std::vector<std::size_t> long_indices(const Shape& shape);
/// The distance in storage between neighbours along each index.
Shape strides_of(const Shape& shape, bool column_major);

/// Calls `visit` for each contiguous run of elements in `box`, in the order of storage.
void for_each_run(const Shape& shape, bool column_major, Box box,
                  const std::function<void(Stretch)>& visit);

struct ArrayInfo {
  /// The sizes, in the order of indices of the program that wrote the file.
  Shape shape;
  /// Whether the first index runs fastest.
  bool column_major = false;
  /// The name of each index, or "". The list is empty in formats without such names.
  std::vector<std::string> dimensions{};
  /// The fill value, which unwritten points hold, unless it is 0. Valid data could have it too.
  std::optional<double> unwritten{};
};

class ArrayFile {
 public:
  virtual ~ArrayFile() = default;

  /// The one array of an .npy file is named "".
  virtual std::vector<std::string> names() const = 0;
  /// Refuses an array that does not hold numbers.
  virtual ArrayInfo info(const std::string& name) const = 0;
  /// The elements in `box`, in the order of storage.
  virtual Vector read(const std::string& name, const Box& box) const = 0;
  /// Whether the file has groups, whose arrays names() does not list.
  virtual bool has_groups() const { return false; }

  enum class Writer { unknown, matlab, phistep };
  /// A hint at the order of indices: MATLAB's users often save (y, x, t), and phistep (t, x, y, z).
  virtual Writer writer() const { return Writer::unknown; }
};

/// The keys of a map, for ArrayFile::names().
template <class Map>
std::vector<std::string> names_in(const Map& arrays) {
  std::vector<std::string> names;
  names.reserve(arrays.size());
  for (const auto& named : arrays) names.push_back(named.first);
  return names;
}

std::unique_ptr<ArrayFile> open_npy(const std::string& path);
std::unique_ptr<ArrayFile> open_npz(const std::string& path);
std::unique_ptr<ArrayFile> open_hdf5(const std::string& path);
std::unique_ptr<ArrayFile> open_mat(const std::string& path);
std::unique_ptr<ArrayFile> open_mat73(const std::string& path);

/// False if the array's size in bytes could overflow, as a damaged header may make it.
inline bool is_countable(const Shape& shape) {
  double count = 1;
  for (const std::size_t size : shape) count *= static_cast<double>(size == 0 ? 1 : size);
  return count < 0x1p56;
}

}  // namespace phistep::detail::file
