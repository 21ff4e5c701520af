#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

// What a picture shows, apart from how gnuplot draws it. Lengths are in typographic points.
// All text but the labels of ticks is shown as it is.
namespace phistep::studies {

/// 0xRRGGBB.
using Colour = std::uint32_t;

enum class Marker { none, circle, square, triangle, diamond, down_triangle, pentagon };

struct Style {
  Colour colour = 0;
  Marker marker = Marker::none;
  bool hollow = false;
  /// 0 is solid; higher numbers cycle through dash patterns.
  std::size_t dash = 0;
  /// 0 draws the markers alone.
  double line_width = 1.3;
  double marker_size = 1;
  /// On a line, only every so many points get a marker.
  std::size_t marker_every = 1;
};

struct Tick {
  double position = 0;
  /// In gnuplot's markup. Empty for a minor tick.
  std::string label;
};

/// An axis. It is always linear: a logarithmic one holds exponents, and its ticks say so.
struct Scale {
  std::string label;
  double low = 0;
  double high = 1;
  std::vector<Tick> ticks{};

  /// The position that lies `fraction` of the way from `low` to `high`.
  double at(double fraction) const { return low + fraction * (high - low); }
};

struct Point {
  double x = 0;
  double y = 0;
};

/// A point that is not finite breaks the line.
struct Series {
  std::vector<Point> points;
  Style style;
};

/// Equally spaced colours along a scale. Values past its ends get the end's colour; NaN is white.
struct ColourScale {
  Scale scale;
  std::vector<Colour> colours;
};

/// At least 2 by 2 values on a regular grid from `first` to `last`, y running fastest.
struct Image {
  Point first;
  Point last;
  std::size_t columns = 0;
  std::vector<float> values;
  ColourScale colours;
};

/// Text that starts at a point of the panel.
struct Note {
  Point at;
  std::string text;
};

struct LegendEntry {
  std::string text;
  Style style;
};
using Legend = std::vector<LegendEntry>;

struct Panel {
  std::string title;
  Scale x;
  Scale y;
  std::vector<Series> series{};
  std::optional<Image> image{};
  bool colour_bar = false;
  std::vector<Note> notes{};
  /// The panel is shaded above this y.
  std::optional<double> shaded_above{};
  /// Below the panel, and below those to its right that have none.
  Legend legend{};
};

/// Panels of one size, row by row.
struct Sheet {
  std::string title{};
  std::size_t columns = 1;
  double panel_width = 420;
  double panel_height = 300;
  std::vector<Panel> panels{};
  /// Below everything.
  Legend legend{};
};

/// Writes a .png, .svg or .pdf file, atomically.
void draw(const Sheet& sheet, const std::filesystem::path& path);

enum class Animation { gif, png_stream };
inline constexpr int frames_per_second = 20;

/// The bytes of `count` frames, whose sheets must all have the same size.
std::string animation(std::size_t count, const std::function<Sheet(std::size_t)>& frame,
                      Animation kind);

}  // namespace phistep::studies
