#include <phistep/spectral/detail/mode_lines.hpp>

#include <algorithm>

namespace phistep::detail::spectral {

ModeLines::ModeLines(const Grid& grid) : line_size_(grid.axis_modes(0).count()) {
  const std::size_t last = grid.axes().size() - 1;
  if (grid.kind() != FieldKind::real || last == 0) return;
  const Grid slice({grid.axes().begin(), grid.axes().end() - 1}, FieldKind::complex,
                   grid.dealias());
  const AxisModes along = grid.axis_modes(last, FieldKind::real);
  const Stretch own = grid.slabs();
  for (std::size_t index = own.first; index < own.end(); ++index) {
    if (!along.self_conjugate(index)) continue;
    HalvedSlice& halved = slices_.emplace_back(
        HalvedSlice{(index - own.first) * slice.modes(), {}, {}, Vector(slice.modes())});
    slice.for_each_mode([&](ModeNumbers numbers) {
      numbers[last] = along.number(index);
      Grid::Place place = grid.find(numbers).value();
      place.index -= grid.mode_share().own.first;
      for (int& number : numbers) number = -number;
      if (grid.find(numbers).value().conjugate == place.conjugate) {
        halved.real_entries.push_back(halved.places.size());
      }
      halved.places.push_back(place);
    });
  }
  if (!own.contains(0)) return;
  conjugates_ = std::ranges::count(slices_[0].places, true, &Grid::Place::conjugate);
}

void ModeLines::fill_in(const Multiplication& by, const Complex* modes) {
  for (HalvedSlice& slice : slices_) {
    for (std::size_t i = 0; i < slice.entries.size(); ++i) {
      const auto [index, conjugate] = slice.places[i];
      const Complex value = times(by.at(index), modes[index]);
      slice.entries[i] = conjugate ? std::conj(value) : value;
    }
  }
}

void ModeLines::keep_half(const Multiplication& by, Complex* modes) {
  for (HalvedSlice& slice : slices_) {
    for (const std::size_t i : slice.real_entries) slice.entries[i].imag(0);
    for (std::size_t i = 0; i < slice.entries.size(); ++i) {
      const auto [index, conjugate] = slice.places[i];
      if (!conjugate) modes[index] = times(by.at(index), slice.entries[i]);
    }
  }
}

}  // namespace phistep::detail::spectral
