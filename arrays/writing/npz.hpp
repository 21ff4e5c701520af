#pragma once

#include <phistep/support/files/atomic_file.hpp>

#include <exception>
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

/// Writes a file for numpy.load piece by piece. The file appears only on commit().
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
  /// The array that is being written. It is not compressed, so its header can be filled in last.
  struct Entry {
    Type type = Type::float64;
    std::uint64_t header_position = 0;
    std::uint64_t body_size = 0;
    std::uint64_t body_checksum = 0;
  };

  std::size_t put(std::string_view bytes) noexcept;
  void check(int status) const;

  /// Zip files are written out of order, so a stream gets one only when it is whole.
  detail::AtomicFile output_;
  /// minizip's zipFile.
  void* zip_ = nullptr;
  std::exception_ptr failure_;
  std::uint64_t position_ = 0;
  Entry entry_;
};

/// Writes a file for numpy.load, atomically. The same arrays give the same bytes.
void write_npz(const std::filesystem::path& path, std::span<const NamedArray> arrays);

}  // namespace phistep::studies
