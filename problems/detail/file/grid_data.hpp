#pragma once

// Grid values from CSV, .npy and .npz files. The readers stream, keep the last snapshot, and throw
// InputError.

#include <phistep/problems/grid.hpp>

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <istream>
#include <string>
#include <string_view>
#include <vector>

namespace phistep::detail::file {

/// Which values of a file are wanted.
struct DataRequest {
  std::string field;
  /// All fields of the problem. The values of one are never taken for another.
  std::vector<std::string> fields{};
  /// Whether the file must name the field, as it is to hold several.
  bool by_name = false;

  bool is_other_field(std::string_view name) const;
};

/// What a reader found.
class GridData {
 public:
  /// Without `keep`, the values are only summarized.
  GridData(DataRequest request, std::vector<Axis> axes, bool keep);

  const DataRequest& request() const { return request_; }
  const std::vector<Axis>& axes() const { return axes_; }
  std::size_t points() const;
  /// Such as "64 x 32".
  std::string shape_text() const;

  void put(std::size_t index, Complex value);
  /// Forgets a snapshot that was not the last.
  void restart();

  Vector take_values() { return std::move(values_); }
  /// Depends on the values alone, not on how they were stored.
  std::uint64_t digest() const { return digest_; }
  bool is_complex() const { return complex_; }

 private:
  DataRequest request_;
  std::vector<Axis> axes_;
  Vector values_;
  std::uint64_t digest_ = 0;
  bool complex_ = false;
};

/// Whether `text` names such a file, by its ending, and so is no formula.
bool names_data_file(std::string_view text);

void read_data_file(const std::filesystem::path& path, GridData& data);

void read_csv(std::istream& input, const std::string& name, GridData& data);

/// Reads the next `count` bytes, or returns false.
using ByteSource = std::function<bool(char* bytes, std::size_t count)>;
void read_npy(const ByteSource& source, const std::string& name, GridData& data);

}  // namespace phistep::detail::file
