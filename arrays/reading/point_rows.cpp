#include <phistep/arrays/reading/array_file.hpp>
#include <phistep/arrays/reading/samples.hpp>

#include <algorithm>

namespace phistep::detail::file {
namespace {

/// The distinct values of a column, rising. Each stands for those that are a rounding error above.
std::vector<double> distinct_coordinates(std::vector<double> column) {
  std::ranges::sort(column);
  double widest = 0;
  for (std::size_t i = 1; i < column.size(); ++i) {
    widest = std::max(widest, column[i] - column[i - 1]);
  }
  std::vector<double> distinct;
  for (std::size_t i = 0; i < column.size(); ++i) {
    if (i == 0 || column[i] - column[i - 1] > widest / 64) distinct.push_back(column[i]);
  }
  return distinct;
}

/// Gives the axes without coordinates, whose sizes are 0, as many points as the rows need.
Shape complete_shape(const Shape& known, std::size_t rows, const DataTarget& target) {
  for (Shape shape : target.shapes()) {
    for (std::size_t axis = 0; axis < shape.size(); ++axis) {
      if (known[axis] > 0) shape[axis] = known[axis];
    }
    if (is_countable(shape) && count_of(shape) == rows) return shape;
  }
  if (known == Shape{0}) return {rows};
  if (std::ranges::count(known, 0U) == 0) {
    target.fail(
        "has {} rows for the {} points that its coordinates make; each point "
        "of an equally spaced grid must have one",
        rows, shape_text(known));
  }
  target.fail("has {} values, but the grid has {} points; give every coordinate a column", rows,
              shape_text(shape_of(target.axes)));
}

}  // namespace

Samples gather_rows(const PointRows& rows, const DataTarget& target, Remarks remarks) {
  Samples samples{.values = Vector(rows.values.size()), .remarks = std::move(remarks)};
  Shape known;
  for (const std::vector<double>& column : rows.coordinates) {
    known.push_back(samples.coordinates.emplace_back(distinct_coordinates(column)).size());
  }
  const Shape& shape = samples.shape = complete_shape(known, rows.values.size(), target);
  if (std::ranges::count(known, 0U) > 1) {
    samples.remarks.note(
        "lacks coordinates, so {} is taken to run fastest",
        spectral::axis_names[known.rend() - std::find(known.rbegin(), known.rend(), 0U) - 1]);
  }
  const Shape strides = strides_of(shape, false);
  // How many rows so far have had the same coordinates.
  std::vector<std::size_t> seen(rows.values.size());
  for (std::size_t row = 0; row < rows.values.size(); ++row) {
    std::size_t point = 0;
    for (std::size_t axis = 0; axis < shape.size(); ++axis) {
      if (known[axis] == 0) continue;
      const std::vector<double>& list = samples.coordinates[axis];
      const auto above = std::ranges::upper_bound(list, rows.coordinates[axis][row]);
      point += static_cast<std::size_t>(above - list.begin() - 1) * strides[axis];
    }
    std::size_t rest = seen[point]++;
    for (std::size_t axis = shape.size(); axis-- > 0;) {
      if (known[axis] > 0) continue;
      point += rest % shape[axis] * strides[axis];
      rest /= shape[axis];
    }
    if (rest > 0) {
      target.fail("repeats the coordinates of an earlier point in its point {}", row + 1);
    }
    samples.values[point] = rows.values[row];
  }
  return samples;
}

}  // namespace phistep::detail::file
