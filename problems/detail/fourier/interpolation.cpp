#include <phistep/problems/detail/fourier/axis_modes.hpp>
#include <phistep/problems/detail/fourier/interpolation.hpp>

#include <cstdlib>
#include <vector>

namespace phistep::detail {
namespace {

/// Finds a grid's Fourier coefficients by their mode numbers, whichever of them it stores.
class Coefficients {
 public:
  Coefficients(const Grid& grid, std::span<const Complex> modes)
      : modes_(modes),
        real_(grid.kind() == FieldKind::real),
        last_(grid.axes().back().points, grid.dealias(), grid.kind()) {
    std::size_t offset = 0;
    for_columns(grid, [&](int /*number*/, const AxisModes& column) {
      columns_.push_back({offset, column});
      offset += column.count();
    });
  }

  Complex at(int first, int last) const {
    if (real_ && last < 0) return std::conj(at(-first, -last));
    const auto column = last_.index_of(last);
    if (!column) return 0;
    const auto& [offset, numbers] = columns_[*column];
    const bool mirrored = real_ && last_.self_conjugate(*column) && first < 0;
    const auto row = numbers.index_of(mirrored ? -first : first);
    if (!row) return 0;
    return mirrored ? std::conj(modes_[offset + *row]) : modes_[offset + *row];
  }

 private:
  struct Column {
    std::size_t offset;
    AxisModes numbers;
  };

  std::span<const Complex> modes_;
  bool real_;
  AxisModes last_;
  std::vector<Column> columns_;
};

}  // namespace

Vector transfer_modes(const Grid& from, std::span<const Complex> modes, const Grid& to) {
  // The Nyquist mode stands for a cosine, which another grid holds as two modes of half the size.
  const auto share = [&](std::size_t axis, int number) {
    const std::size_t points = from.axes()[axis].points;
    const bool nyquist = 2 * static_cast<std::size_t>(std::abs(number)) == points;
    return nyquist && to.axes()[axis].points != points ? 0.5 : 1.0;
  };
  const Coefficients coefficients(from, modes);
  Vector moved;
  moved.reserve(to.modes());
  for_columns(to, [&](int last, const AxisModes& column) {
    const double column_share = share(to.axes().size() - 1, last);
    for (std::size_t row = 0; row < column.count(); ++row) {
      const int first = column.number(row);
      moved.push_back(column_share * share(0, first) * coefficients.at(first, last));
    }
  });
  return moved;
}

}  // namespace phistep::detail
