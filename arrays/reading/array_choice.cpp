#include <phistep/arrays/reading/array_labels.hpp>
#include <phistep/arrays/reading/column_names.hpp>

#include <fmt/ranges.h>

#include <algorithm>

namespace phistep::detail::file {
namespace {

std::optional<FieldArrays> arrays_named(const std::vector<std::string>& names,
                                        const std::string& field, const DataTarget& target,
                                        Remarks& remarks) {
  std::vector<std::string> real;
  std::vector<std::string> imaginary;
  for (const std::string& name : names) {
    if (target.request.is_other_field(name)) continue;
    Role part = part_named(name, field);
    if (part == Role::ignored && !target.request.by_name) part = part_named(name, "");
    if (part != Role::ignored) (part == Role::real ? real : imaginary).push_back(name);
  }
  if (std::ranges::count(names, field) > 0) {
    if (!real.empty()) {
      remarks.warn("has {} as well as its parts, which are not read", quote(field));
    }
    if (!real.empty() || imaginary.empty()) return FieldArrays{field};
    real = {field};
  }
  if (real.empty() && imaginary.empty()) return std::nullopt;
  if (real.size() != 1 || imaginary.size() > 1) {
    target.fail("must have one array {0}, or the two arrays {0}_re and {0}_im", field);
  }
  if (!imaginary.empty()) return FieldArrays{real[0], imaginary[0]};
  remarks.warn("has {}, but no imaginary part", quote(real[0]));
  return FieldArrays{real[0]};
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

}  // namespace

bool names_time(std::string_view name) {
  return name == "t" || lower_case(name) == "time" || lower_case(name) == "times";
}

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
  if (unread.empty()) return;
  remarks.note("has arrays that are not read: {}", some_of(unread));
}

}  // namespace phistep::detail::file
