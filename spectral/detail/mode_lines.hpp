#pragma once

#include <phistep/spectral/grid.hpp>
#include <phistep/support/arithmetic.hpp>

#include <cstddef>
#include <vector>

namespace phistep::detail::spectral {

/// This rank's modes of a field as whole lines along x, numbered in the shape (z, y). On more than
/// one axis a real field keeps only half of the slices where the mode of the last axis is 0 or
/// Nyquist; here those are filled in.
class ModeLines {
 public:
  template <class Entry>
  struct Line {
    Entry* modes;
    Multiplication by;
  };

  explicit ModeLines(const Grid& grid);

  /// Must precede the reading of `by` times `modes`.
  void fill_in(const Multiplication& by, const Complex* modes);
  /// Where a line is, and what it is still to be multiplied by.
  template <class Entry>
  Line<Entry> line(std::size_t number, const Multiplication& by, Entry* modes) {
    const std::size_t offset = number * line_size_;
    if (slices_.empty()) return {modes + offset, by.from(offset)};
    for (HalvedSlice& slice : slices_) {
      if (offset - slice.first < slice.entries.size()) {
        return {&slice.entries[offset - slice.first], {}};
      }
    }
    return {modes + offset - conjugates_, by.from(offset - conjugates_)};
  }
  /// Must follow the writing of all lines.
  void keep_half(const Multiplication& by, Complex* modes);

 private:
  struct HalvedSlice {
    /// Where it would begin if no slice were halved.
    std::size_t first;
    std::vector<Grid::Place> places;
    /// Those that are their own conjugates, and so are real.
    std::vector<std::size_t> real_entries;
    Vector entries;
  };

  std::size_t line_size_;
  std::vector<HalvedSlice> slices_;
  /// The entries of a slice that are not kept.
  std::size_t conjugates_ = 0;
};

}  // namespace phistep::detail::spectral
