#pragma once

#include <phistep/arrays/reading/grid_data.hpp>
#include <phistep/equations/expressions/expression.hpp>
#include <phistep/problems/internal/layout.hpp>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace phistep::detail::file {

/// A formula in the coordinates and t, and what to call it in an error.
struct FieldFormula {
  equations::Expression expression;
  std::string label;

  /// Throws InputError if one is not finite.
  Vector values(const spectral::Grid& grid, double t) const;
};

/// From a formula or a file. It holds no arrays, but for the snapshot of a very large file.
class InitialValue {
 public:
  InitialValue(FieldFormula formula, double start);
  /// Reads through the file, to check it.
  InitialValue(DataTarget target, double start);

  bool is_real() const { return real_; }
  /// Empty for a formula.
  const std::filesystem::path& path() const { return path_; }
  /// Text that differs whenever the values do.
  std::string fingerprint() const;

  /// Those of a file are interpolated if the grid has other points.
  Vector values(const spectral::Grid& grid) const;
  /// Whether it is periodic, survives the dealiasing, and agrees with `exact`, which may be null.
  /// `whose` is like " of u", or empty. Flaws below `noise` are not told.
  std::vector<std::string> warnings(const spectral::Grid& grid, const FieldFormula* exact,
                                    const std::string& whose, double noise) const;
  /// What was done and assumed to bring the values of a file to `grid`, as whole lines.
  std::vector<std::string> file_notes() const;
  std::vector<std::string> file_warnings(const spectral::Grid& grid) const;
  /// That the file's snapshot is of another time than the start; mostly empty.
  std::vector<std::string> time_warnings() const;

 private:
  /// At the file's own points.
  Vector file_values() const;
  std::vector<std::string> about_file(std::vector<std::string> remarks) const;
  /// By how much the values miss being periodic along an axis.
  double jump(const spectral::Grid& grid, const Vector& values, std::size_t axis) const;

  FieldFormula formula_;
  double start_;
  std::filesystem::path path_;
  DataTarget target_;
  /// With the points of the file.
  std::vector<Axis> axes_;
  Remarks remarks_;
  std::shared_ptr<const Vector> kept_;
  /// The error of rounded values, where it is all that their finest modes hold.
  double rounding_ = 0;
  std::uint64_t digest_ = 0;
  bool real_ = true;
};

/// The warnings of all fields. `exact` may be empty.
std::vector<std::string> doubts_about_start(std::span<const InitialValue> initial,
                                            std::span<const FieldFormula> exact,
                                            const Layout& layout);

}  // namespace phistep::detail::file
