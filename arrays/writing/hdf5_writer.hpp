#pragma once

#include <phistep/support/shares.hpp>

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace phistep::studies {

/// Whether the name ends in .h5 or .hdf5.
bool is_hdf5(const std::filesystem::path& path);

struct Attribute {
  std::string name;
  std::variant<std::string, double, std::size_t> value;
};

/// Writes an HDF5 file that h5py, xarray and MATLAB read, piece by piece. The file appears only
/// on commit(). The same calls give the same bytes.
class Hdf5Writer {
 public:
  explicit Hdf5Writer(const std::filesystem::path& path);
  Hdf5Writer(const Hdf5Writer&) = delete;
  Hdf5Writer& operator=(const Hdf5Writer&) = delete;
  ~Hdf5Writer();

  /// Adds a dimension scale. An axis that `grows` begins empty, and extend() lengthens it.
  void add_axis(const std::string& name, std::span<const double> values, bool grows = false);
  void extend(const std::string& axis, double value);
  /// The `axes` must have been added. Complex numbers are stored as h5py's pair `r` and `i`.
  void add_array(const std::string& name, const std::vector<std::string>& axes, bool complex);
  /// Writes a part of the array `name`: `place` fixes its first indices, `next` limits the index
  /// after them, and all other indices are whole.
  void write(const std::string& name, std::span<const std::size_t> place,
             std::span<const double> values, std::optional<detail::Stretch> next = {});
  void add_attribute(const Attribute& attribute);

  void commit();

 private:
  struct OpenFile;
  std::unique_ptr<OpenFile> file_;
};

}  // namespace phistep::studies
