#pragma once

#include <phistep/studies/plot/plots.hpp>

#include <string>
#include <vector>

namespace phistep::studies {

/// One field on one or two axes, as it can be drawn.
struct FieldPlane {
  std::string name;
  Grid grid;
  std::vector<Snapshot> snapshots;
};

/// The index along z of the slice that stands for a field in three dimensions: the middle one.
inline std::size_t slice_index(const Axis& z) {
  return z.points / 2;
}

FieldPlane plane_of(const detail::Layout& layout, std::size_t field,
                    std::span<const Snapshot> snapshots);

}  // namespace phistep::studies
