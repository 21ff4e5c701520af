#pragma once

#include <phistep/equations/expressions/expression.hpp>
#include <phistep/problems/grid.hpp>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace phistep::detail::file {

/// A formula in x, y and t, and what to call it in an error.
struct FieldFormula {
  equations::Expression expression;
  std::string label;

  /// Throws InputError if one is not finite.
  Vector values(const Grid& grid, double t) const;
};

/// From a formula or a file. It holds no arrays.
class InitialValue {
 public:
  InitialValue(FieldFormula formula, double start);
  /// Reads through the file, to check it.
  InitialValue(const std::filesystem::path& path, const std::vector<Axis>& axes, double start);

  bool is_real() const { return real_; }
  /// Empty for a formula.
  const std::filesystem::path& path() const { return path_; }
  /// Text that differs whenever the values do.
  std::string fingerprint() const;

  /// Those of a file are interpolated if the grid has other points.
  Vector values(const Grid& grid) const;
  /// Whether it is periodic, survives the dealiasing, and agrees with `exact`.
  std::vector<std::string> warnings(const Grid& grid,
                                    const std::optional<FieldFormula>& exact) const;

 private:
  /// By how much the values miss being periodic along an axis.
  double jump(const Grid& grid, const Vector& values, std::size_t axis) const;

  FieldFormula formula_;
  double start_;
  std::filesystem::path path_;
  std::vector<Axis> axes_;
  std::uint64_t digest_ = 0;
  bool real_ = true;
};

}  // namespace phistep::detail::file
