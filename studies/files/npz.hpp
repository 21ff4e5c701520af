#pragma once

#include <cstddef>
#include <filesystem>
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

/// Writes a file for numpy.load, atomically. The same arrays give the same bytes.
void write_npz(const std::filesystem::path& path, std::span<const NamedArray> arrays);

}  // namespace phistep::studies
