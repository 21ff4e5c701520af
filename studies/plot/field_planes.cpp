#include <phistep/problems/transform.hpp>
#include <phistep/studies/plot/field_planes.hpp>

namespace phistep::studies {

FieldPlane plane_of(const detail::Layout& layout, std::size_t field,
                    std::span<const Snapshot> snapshots) {
  std::vector<Axis> axes = layout.grid.axes();
  const Axis z = axes.size() == 3 ? axes.back() : Axis{0, 1, 1};
  if (axes.size() == 3) axes.pop_back();
  FieldPlane plane{
      layout.fields[field].name, {axes, layout.fields[field].kind, layout.grid.dealias()}, {}};
  if (layout.fields.size() == 1 && layout.grid.axes().size() < 3) {
    plane.snapshots.assign(snapshots.begin(), snapshots.end());
    return plane;
  }
  detail::FieldTransform whole(layout);
  Transform transform(plane.grid);
  Vector slice(plane.grid.points());
  for (const Snapshot& snapshot : snapshots) {
    const Vector values = whole.values(snapshot.modes, field);
    for (std::size_t i = 0; i < slice.size(); ++i) slice[i] = values[i * z.points + slice_index(z)];
    plane.snapshots.push_back({snapshot.time, transform.modes(slice)});
  }
  return plane;
}

}  // namespace phistep::studies
