#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace phistep::studies {

/// A real array in C order.
struct NamedArray {
  std::string name;
  std::vector<std::size_t> shape;
  std::span<const double> values;
};

/// Whether the name ends in .npz.
bool is_npz(const std::filesystem::path& path);

/// Writes a file for numpy.load piece by piece. It appears, whole, on commit().
class NpzWriter {
 public:
  enum class Type { float64, complex128 };

  explicit NpzWriter(const std::filesystem::path& path);
  NpzWriter(const NpzWriter&) = delete;
  NpzWriter& operator=(const NpzWriter&) = delete;
  ~NpzWriter();

  void add(const NamedArray& array);

  /// These three write an array whose shape is known only after its last number.
  void begin_array(const std::string& name, Type type);
  void append(std::span<const double> values);
  void end_array(std::span<const std::size_t> shape);

  void commit(const std::string& comment = {});

 private:
  class Archive;
  std::unique_ptr<Archive> archive_;
  Type type_ = Type::float64;
};

/// Writes a file for numpy.load, atomically. The same arrays give the same bytes.
void write_npz(const std::filesystem::path& path, std::span<const NamedArray> arrays);

}  // namespace phistep::studies
