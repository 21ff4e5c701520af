#include <phistep/arrays/reading/array_labels.hpp>
#include <phistep/arrays/reading/column_names.hpp>

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace phistep::detail::file {
namespace {

bool names_time(std::string_view name) {
  return name == "t" || lower_case(name) == "time" || lower_case(name) == "times";
}

/// The file's arrays that are named after `axis`, as x, X, xx or XX, unless a field has that name.
std::vector<std::string> coordinate_arrays(const ArrayFile& file, const DataRequest& request,
                                           std::size_t axis) {
  const std::string letter(1, spectral::axis_names[axis]);
  std::vector<std::string> names = file.names();
  std::erase_if(names, [&](const std::string& name) {
    return (lower_case(name) != letter && lower_case(name) != letter + letter) ||
           request.is_field(name);
  });
  // The plainest name first.
  std::ranges::sort(names, [](const std::string& a, const std::string& b) {
    return a.size() != b.size() ? a.size() < b.size() : a > b;
  });
  return names;
}

std::optional<FieldArrays> arrays_named(const std::vector<std::string>& names,
                                        const std::string& field, const DataTarget& target,
                                        Remarks& remarks) {
  std::vector<Role> roles(names.size());
  std::ranges::transform(names, roles.begin(), [&](const std::string& name) {
    if (name == field) return Role::value;
    if (target.request.is_other_field(name)) return Role::ignored;
    const Role part = part_named(name, field);
    return part == Role::ignored && !target.request.by_name ? part_named(name, "") : part;
  });
  if (std::ranges::count(roles, Role::ignored) == std::ssize(roles)) return std::nullopt;
  if (!settle_parts(names, roles, remarks)) {
    target.fail("must have one array {0}, or the two arrays {0}_re and {0}_im", field);
  }
  FieldArrays found{names[find_role(roles, Role::value).value_or(0)]};
  if (const auto imaginary = find_role(roles, Role::imaginary)) found.imaginary = names[*imaginary];
  return found;
}

/// Without coordinates, times and other fields.
std::vector<std::string> spare_arrays(const ArrayFile& file, const DataTarget& target) {
  std::vector<std::string> names = file.names();
  const DataRequest spelled = as_spelled_in(names, target.request);
  if (names.size() == 1) return names;
  for (std::size_t axis = 0; axis < target.axes.size(); ++axis) {
    for (const std::string& name : coordinate_arrays(file, target.request, axis)) {
      std::erase(names, name);
    }
  }
  std::erase_if(names, [&](const std::string& name) {
    return names_time(name) || spelled.is_other_field(name);
  });
  return names;
}

std::string some_of(const std::vector<std::string>& names) {
  constexpr std::size_t most_listed = 8;
  std::vector<std::string> listed(std::min(names.size(), most_listed + 1), "...");
  for (std::size_t i = 0; i < std::min(names.size(), most_listed); ++i) listed[i] = quote(names[i]);
  return fmt::format("{}", fmt::join(listed, ", "));
}

bool could_be_coordinates(const ArrayFile& file, const std::string& name, const Shape& shape) try {
  return std::ranges::any_of(file.info(name).shape, [&](std::size_t size) {
    return size > 1 && std::ranges::count(shape, size) > 0;
  });
} catch (const InputError&) {
  // It holds no numbers.
  return false;
}

struct LabelReader {
  const ArrayFile& file;
  const ArrayInfo& array;
  const DataTarget& target;
  ArrayLabels labels{};

  /// Reads coordinates as meshgrid makes them: at every point, and changing along one index.
  std::optional<AxisLabel> read_mesh(const std::string& name) const {
    const ArrayInfo mesh = file.info(name);
    const std::vector<std::size_t> own = long_indices(mesh.shape);
    std::vector<std::size_t> shared = long_indices(array.shape);
    const auto agree = [&](std::size_t offset) {
      return std::ranges::equal(own, std::span(shared).subspan(offset, own.size()),
                                [&](auto a, auto b) { return mesh.shape[a] == array.shape[b]; });
    };
    if (own.size() > shared.size() || count_of(mesh.shape) == 0) return std::nullopt;
    // Snapshots may come before or after the indices of the mesh.
    const std::size_t offset = agree(shared.size() - own.size()) ? shared.size() - own.size() : 0;
    if (!agree(offset)) return std::nullopt;

    // Each rank looks at a block of the mesh.
    Box part = whole_box(mesh.shape);
    if (!own.empty()) part[own[0]] = own_block(mesh.shape[own[0]], target.ranks);
    std::vector<double> all;
    target.ranks.together([&] { all = read_coordinates(file, name, target, part); });
    const Shape strides = strides_of(shape_of(part), mesh.column_major);
    for (std::size_t i = 0; i < own.size(); ++i) {
      Box edge(mesh.shape.size(), {0, 1});
      edge[own[i]].count = mesh.shape[own[i]];
      AxisLabel label{read_coordinates(file, name, target, edge), shared[offset + i]};
      const std::vector<double>& line = label.coordinates;
      const double slack = 1e-3 * std::abs(line[1] - line[0]);
      const Stretch along = part[own[i]];
      bool fits = slack > 0;
      for (std::size_t at = 0; fits && at < all.size(); ++at) {
        fits = std::abs(all[at] - line[along.first + at / strides[own[i]] % along.count]) <= slack;
      }
      if (target.ranks.all(fits)) return label;
    }
    return std::nullopt;
  }

  AxisLabel read_axis_label(std::size_t axis) const {
    const std::vector<std::string> names = coordinate_arrays(file, target.request, axis);
    std::optional<std::string> list;
    for (const std::string& name : names) {
      if (long_indices(file.info(name).shape).size() <= 1) {
        list = list.value_or(name);
      } else if (const auto label = read_mesh(name)) {
        return *label;
      }
    }
    if (list) return {read_coordinates(file, *list, target), {}};
    if (names.empty()) return {};
    target.fail(
        "has an array {} of the shape ({}), which is no rectangular mesh of "
        "coordinates for values of the shape ({})",
        quote(names[0]), fmt::join(file.info(names[0]).shape, ", "), fmt::join(array.shape, ", "));
  }

  /// A row x and a column y show the indices by their shapes, as they do when they are broadcast.
  void follow_sparse_mesh() {
    std::vector<AxisLabel>& axes = labels.axes;
    if (axes.size() < 2 || array.shape.size() < axes.size()) return;
    const std::size_t offset =
        file.writer() == ArrayFile::Writer::matlab ? 0 : array.shape.size() - axes.size();
    std::vector<std::size_t> indices;
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
      const std::vector<std::string> names = coordinate_arrays(file, target.request, axis);
      if (names.empty() || axes[axis].index) return;
      const Shape shape = file.info(names[0]).shape;
      const std::vector<std::size_t> along = long_indices(shape);
      if (shape.size() != axes.size() || along.size() != 1) return;
      indices.push_back(offset + along[0]);
      if (array.shape[indices.back()] != shape[along[0]]) return;
    }
    if (std::set(indices.begin(), indices.end()).size() != indices.size()) return;
    for (std::size_t axis = 0; axis < axes.size(); ++axis) axes[axis].index = indices[axis];
  }

  [[noreturn]] void refuse_axis(std::size_t axis) const {
    target.fail("has values along {}, but the domain has no such axis", spectral::axis_names[axis]);
  }

  void follow_names() {
    for (const std::size_t index : long_indices(array.shape)) {
      if (index >= array.dimensions.size()) return;
      const std::string& path = array.dimensions[index];
      const std::string name = lower_case(path.substr(path.rfind('/') + 1));
      if (names_time(name)) labels.time_index = index;
      for (std::size_t axis = 0; axis < spectral::max_axes; ++axis) {
        if (name != std::string(1, spectral::axis_names[axis])) continue;
        if (axis >= labels.axes.size()) refuse_axis(axis);
        if (labels.axes[axis].index.value_or(index) != index) {
          target.fail("has a dimension {0}, but its {0} changes along another", name);
        }
        labels.axes[axis].index = index;
      }
    }
  }

  /// The times only help, so those that are no list of numbers are passed over.
  void read_times() try {
    for (const std::string& name : file.names()) {
      if (!names_time(name) || target.request.is_field(name)) continue;
      const Shape shape = file.info(name).shape;
      const std::vector<std::size_t> along = long_indices(shape);
      if (along.size() > 1 || count_of(shape) == 0) continue;
      Box last = whole_box(shape);
      for (Stretch& index : last) {
        if (index.count > 3) index = {index.count - 3, 3};
      }
      std::vector<double> times;
      for (const Complex time : file.read(name, last)) times.push_back(time.real());
      labels.last_time = times.back();
      labels.times_break_off =
          !std::ranges::is_sorted(times) && !std::ranges::is_sorted(times, std::greater());
      labels.times_break_off |= std::ranges::adjacent_find(times) != times.end();
      labels.times = count_of(shape);
      return;
    }
  } catch (const InputError&) {
    labels.times = 0;
  }

  /// A further axis must not pass for snapshots.
  void refuse_further_axis() const {
    const std::size_t axis = target.axes.size();
    if (axis == spectral::max_axes || long_indices(array.shape).size() <= axis) return;
    if (long_indices(array.shape).size() == axis + 1 && labels.times > 1 &&
        std::ranges::count(array.shape, labels.times) > 0) {
      return;
    }
    for (const std::string& name : coordinate_arrays(file, target.request, axis)) {
      const Shape shape = file.info(name).shape;
      const bool is_list = long_indices(shape).size() == 1;
      // An index that another axis needs is none of this one's.
      const auto taken = std::ranges::count_if(labels.axes, [&](const AxisLabel& label) {
        return label.coordinates.size() == count_of(shape);
      });
      if (is_list ? std::ranges::count(array.shape, count_of(shape)) > taken
                  : read_mesh(name).has_value()) {
        refuse_axis(axis);
      }
    }
  }
};

}  // namespace

FieldArrays choose_arrays(const ArrayFile& file, const DataTarget& target, Remarks& remarks) {
  const DataRequest& request = target.request;
  const std::vector<std::string> names = file.names();
  if (names == std::vector<std::string>{""}) {
    if (!request.by_name) return {""};
    target.fail("holds one array; give a file for each field below [initial], or an .npz");
  }
  std::optional<FieldArrays> found = arrays_named(names, request.field, target, remarks);
  const DataRequest spelled = as_spelled_in(names, request);
  const std::vector<std::string> spare = spare_arrays(file, target);
  if (!found && !request.by_name) {
    for (const char* const usual : {"u", "u0", "U", "U0"}) {
      if (!found && !spelled.is_other_field(usual)) {
        found = arrays_named(names, usual, target, remarks);
      }
    }
    // Beside other arrays, u is no likelier than they to be a coefficient.
    if (found && request.is_coefficient && spare.size() > (found->imaginary ? 2 : 1)) found.reset();
  }
  if (!found) found = arrays_named(names, spelled.field, target, remarks);
  if (!found && !request.by_name && spare.size() == 1) found = FieldArrays{spare[0]};
  if (!found) {
    target.fail("has no array named {}{}{}", quote(request.field),
                names.empty() ? " at its top level" : ", only ", some_of(names));
  }
  if (found->imaginary) {
    remarks.note("gives {} as {} + i {}", request.field, quote(found->values),
                 quote(*found->imaginary));
  } else if (found->values != request.field) {
    remarks.note("gives {} as its array {}", request.field, quote(found->values));
  }
  return *found;
}

void remark_on_unread(const ArrayFile& file, const DataTarget& target, const FieldArrays& read,
                      const Shape& shape, Remarks& remarks) {
  const std::vector<std::string> dimensions = file.info(read.values).dimensions;
  std::vector<std::string> unread;
  for (const std::string& name : spare_arrays(file, target)) {
    if (name == read.values || name == read.imaginary || std::ranges::count(dimensions, name) > 0) {
      continue;
    }
    unread.push_back(name);
    if (could_be_coordinates(file, name, shape)) remarks.passed_over.push_back(quote(name));
  }
  if (file.has_groups()) remarks.passed_over.emplace_back("one of its groups");
  if (!unread.empty()) remarks.note("has arrays that are not read: {}", some_of(unread));
}

std::vector<double> read_coordinates(const ArrayFile& file, const std::string& name,
                                     const DataTarget& target, const std::optional<Box>& box) {
  std::vector<double> values;
  for (const Complex value : file.read(name, box ? *box : whole_box(file.info(name).shape))) {
    if (value.imag() != 0) target.fail("has complex coordinates {}", quote(name));
    values.push_back(value.real());
  }
  return values;
}

ArrayLabels read_labels(const ArrayFile& file, const ArrayInfo& array, const DataTarget& target) {
  LabelReader reader{file, array, target};
  for (std::size_t axis = 0; axis < target.axes.size(); ++axis) {
    reader.labels.axes.push_back(reader.read_axis_label(axis));
  }
  reader.follow_sparse_mesh();
  reader.follow_names();
  reader.read_times();
  reader.refuse_further_axis();
  return std::move(reader.labels);
}

}  // namespace phistep::detail::file
