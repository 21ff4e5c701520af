#pragma once

#include <phistep/studies/plot/sheet.hpp>

#include <string_view>
#include <vector>

// Where things go on a sheet, in points from its top left corner. gnuplot's own layout would give
// the panels different sizes, and put legends over the data.
namespace phistep::studies {

inline constexpr double font_size = 11;
inline constexpr double line_height = 16;
/// The line and marker in front of a legend entry's text, with the gap after them.
inline constexpr double legend_sample_width = 40;
inline constexpr double colour_bar_gap = 10;
inline constexpr double colour_bar_width = 11;

struct Box {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  double right() const { return left + width; }
  double bottom() const { return top + height; }
};

struct PlacedEntry {
  LegendEntry entry;
  /// The left end of its sample line.
  Point at;
};

struct Layout {
  double width = 0;
  double height = 0;
  /// The plotting area of each panel.
  std::vector<Box> panels;
  std::vector<PlacedEntry> legend_entries;
};

/// An estimate, on the generous side.
double text_width(std::string_view text);

/// From the edge of a panel to the middle of the label of its vertical scale.
double label_distance(const Scale& scale);

Layout lay_out(const Sheet& sheet);

}  // namespace phistep::studies
