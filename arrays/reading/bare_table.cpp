#include <phistep/arrays/reading/bare_table.hpp>
#include <phistep/arrays/reading/orientation.hpp>
#include <phistep/arrays/reading/point_rows.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace phistep::detail::file {
namespace {

[[noreturn]] void refuse_bare_table(const BareTable& table, const DataTarget& target) {
  target.fail(
      fmt::format("has {} rows of {} columns, which on a grid of {} points can mean several "
                  "things; add a header such as x,u or x,u_re,u_im",
                  table.rows(), table.columns, shape_text(shape_of(target.axes))));
}

Samples read_bare_points(const BareTable& table, const DataTarget& target) {
  const std::size_t dimensions = target.axes.size();
  const bool has_parts = table.columns == dimensions + 2;
  if (has_parts && table.has_headings) refuse_bare_table(table, target);
  PointRows rows{{}, std::vector<std::vector<double>>(dimensions)};
  for (std::size_t start = 0; start < table.numbers.size(); start += table.columns) {
    const auto row = std::span(table.numbers).subspan(start, table.columns);
    if (std::ranges::any_of(has_parts ? row : row.first(dimensions),
                            [](Complex number) { return number.imag() != 0; })) {
      refuse_bare_table(table, target);
    }
    for (std::size_t axis = 0; axis < dimensions; ++axis) {
      rows.coordinates[axis].push_back(row[axis].real());
    }
    rows.values.push_back(has_parts ? Complex(row[dimensions].real(), row.back().real())
                                    : row.back());
  }
  Remarks remarks;
  if (has_parts) {
    remarks.warnings.emplace_back(
        "has no header, so its last two columns are taken for a real and an imaginary part");
  }
  if (dimensions > 1) {
    remarks.notes.push_back(fmt::format("has no header, so its first columns are taken for {}",
                                        dimensions == 2 ? "x and y" : "x, y and z"));
  }
  try {
    return gather_rows(rows, target, std::move(remarks));
  } catch (const InputError& error) {
    throw InputError(std::string(error.what()) +
                     "; if its first columns are no coordinates, add a header");
  }
}

Samples read_bare_matrix(BareTable table, const Shape& shape, const DataTarget& target) {
  Samples samples{shape, std::move(table.numbers), {}, {}};
  if (shape.size() > 1) check_unlabelled_order(shape, target, samples.remarks.notes);
  return samples;
}

}  // namespace

Samples read_bare_table(BareTable table, const DataTarget& target) {
  const std::size_t dimensions = target.axes.size();
  if (table.columns == 1) {
    return gather_rows({std::move(table.numbers), std::vector<std::vector<double>>(dimensions)},
                       target, {});
  }
  for (const Shape& shape : target.shapes()) {
    if (table.columns == shape.back() && table.numbers.size() == count_of(shape)) {
      return read_bare_matrix(std::move(table), shape, target);
    }
  }
  if (table.columns == dimensions + 1 || table.columns == dimensions + 2) {
    return read_bare_points(table, target);
  }
  if (dimensions > 2 || (dimensions == 1 && table.rows() > 1)) refuse_bare_table(table, target);
  const Shape shape = dimensions == 1 ? Shape{table.columns} : Shape{table.rows(), table.columns};
  return read_bare_matrix(std::move(table), shape, target);
}

}  // namespace phistep::detail::file
