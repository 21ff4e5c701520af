#include <phistep/spectral/transform.hpp>
#include <phistep/studies/plot/field_planes.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace phistep::studies {

std::vector<Axis> plane_axes(const detail::spectral::Grid& grid) {
  return {grid.axes().begin(),
          grid.axes().begin() + std::min<std::ptrdiff_t>(std::ssize(grid.axes()), 2)};
}

Vector slice_of(const detail::spectral::Grid& grid, std::span<const double> parts) {
  const std::size_t depth = grid.axes().size() == 3 ? grid.axes()[2].points : 1;
  Vector slice(grid.points() / depth);
  for (std::size_t i = 0; i < slice.size(); ++i) {
    const std::size_t point = i * depth + depth / 2;
    slice[i] = parts.size() == grid.points() ? parts[point]
                                             : Complex(parts[2 * point], parts[2 * point + 1]);
  }
  return slice;
}

std::string slice_text(const detail::spectral::Grid& grid) {
  if (grid.axes().size() < 3) return "";
  return fmt::format("; the slice z = {:g}", grid.coordinates(2)[grid.axes()[2].points / 2]);
}

std::vector<FieldPlane> planes_of(const detail::Layout& layout,
                                  std::span<const detail::DerivedField> derived,
                                  std::span<const Snapshot> snapshots, double time_sign) {
  std::vector<FieldPlane> planes;
  const auto add = [&](const detail::Field& field, Dealias dealias, const auto& modes_of) {
    FieldPlane& plane = planes.emplace_back(FieldPlane{
        field.name, {plane_axes(layout.grid), field.kind, dealias, layout.grid.ranks()}, {}});
    detail::spectral::Transform transform(plane.grid);
    for (const Snapshot& snapshot : snapshots) {
      const double t = time_sign * snapshot.time + 0.0;
      plane.snapshots.push_back({t, modes_of(transform, t, snapshot.modes)});
    }
  };
  detail::FieldTransform whole(layout);
  // Its own modes show a spectrum below the rounding errors of a transform.
  const bool as_it_is = layout.fields.size() == 1 && layout.grid.axes().size() < 3;
  for (std::size_t field = 0; field < layout.fields.size(); ++field) {
    add(layout.fields[field], layout.grid.dealias(),
        [&](detail::spectral::Transform& transform, double /*t*/, const Vector& modes) {
          return as_it_is ? modes
                          : transform.modes(slice_of(layout.grid, whole.parts(modes, field)));
        });
  }
  for (const detail::DerivedField& field : derived) {
    add(field.field, Dealias::none,
        [&, values = field.make()](detail::spectral::Transform& transform, double t,
                                   const Vector& modes) {
          return transform.modes(slice_of(layout.grid, values(t, modes)));
        });
  }
  return planes;
}

}  // namespace phistep::studies
