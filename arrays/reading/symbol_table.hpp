#pragma once

#include <phistep/support/complex.hpp>

#include <cstdint>
#include <filesystem>
#include <vector>

namespace phistep::detail::file {

/// The values of a symbol at increasing wavenumbers, which reach down to 0 at least.
struct SymbolTable {
  std::vector<double> k;
  Vector values;

  std::uint64_t digest() const;
};

/// From rows of k and a value, or of k and a real and an imaginary part. Throws InputError.
SymbolTable read_symbol_table(const std::filesystem::path& path);

}  // namespace phistep::detail::file
