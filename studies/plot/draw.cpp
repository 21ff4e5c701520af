#include <phistep/integrators/error.hpp>
#include <phistep/studies/plot/gnuplot.hpp>
#include <phistep/studies/plot/layout.hpp>
#include <phistep/studies/plot/plots.hpp>
#include <phistep/studies/plot/style.hpp>
#include <phistep/support/files/atomic_file.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cctype>
#include <cmath>
#include <stdexcept>

namespace phistep::studies {
namespace {

/// A gnuplot terminal, with the factors that make all of them draw alike.
struct Terminal {
  std::string_view suffix;
  std::string_view options;
  double units_per_point;
  double font_scale;
  double line_scale;
  double marker_scale;
  /// If it has only a small palette, the shades of a colour scale; else 0.
  double shades = 0;
};

constexpr std::array<Terminal, 3> terminals{{
    {".png", "pngcairo", 2, 1.5, 2, 1.9},
    {".svg", "svg dynamic", 1, 1, 1, 0.7},
    {".pdf", "pdfcairo", 1.0 / 72, 0.75, 2, 1.1},
}};

static_assert(frames_per_second == 20, "the delay is in hundredths of a second");
constexpr Terminal gif_frames{".gif", "gif animate delay 5 loop 0", 1.5, 1.1, 1.5, 1.4, 127};
constexpr Terminal png_frames{".png", "pngcairo", 1.5, 1.125, 1.5, 1.4};

const Terminal& terminal_for(const std::filesystem::path& path) {
  std::string suffix = path.extension().string();
  for (char& c : suffix) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  for (const auto& terminal : terminals) {
    if (terminal.suffix == suffix) return terminal;
  }
  throw InputError("the plot " + detail::quote(path.string()) + " must end in .png, .svg or .pdf");
}

std::string tick_list(const Scale& scale) {
  std::vector<std::string> ticks;
  for (const auto& tick : scale.ticks) {
    ticks.push_back(
        fmt::format("'{}' {:.17e} {:d}", tick.label, tick.position, tick.label.empty()));
  }
  return fmt::format("({})", fmt::join(ticks, ", "));
}

/// The gnuplot commands and binary data for one sheet, or for the frames of a movie.
class SheetScript {
 public:
  explicit SheetScript(const Terminal& terminal) : terminal_(terminal) {}

  void add(const Sheet& sheet) {
    layout_ = lay_out(sheet);
    series_count_ = 0;
    if (script_.empty()) {
      command("set encoding utf8");
      command(
          "set terminal {} size {},{} font 'DejaVu Sans,{}' fontscale {} linewidth {} "
          "background 'white' enhanced",
          terminal_.options, layout_.width * terminal_.units_per_point,
          layout_.height * terminal_.units_per_point, font_size, terminal_.font_scale,
          terminal_.line_scale);
      command("unset key; set style fill solid noborder");
    }
    command("set multiplot");
    for (std::size_t i = 0; i < sheet.panels.size(); ++i) {
      add_panel(sheet.panels[i], layout_.panels[i]);
    }
    add_title_and_legends(sheet.title);
    command("unset multiplot");
  }

  std::string run() const { return run_gnuplot(script_ + "unset output\n", data_); }

 private:
  template <class... Arguments>
  void command(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    script_ += fmt::format(format, std::forward<Arguments>(arguments)...) + '\n';
  }

  void add_text(const std::string& text, Point at, std::string_view options) {
    if (text.empty()) return;
    command("set label {} at screen {}, screen {} {} noenhanced front", gnuplot_string(text),
            at.x / layout_.width, 1 - at.y / layout_.height, options);
  }

  void begin_plot(const Box& box, const Scale& x, const Scale& y) {
    command("unset label; unset object; unset grid; unset xtics; unset ytics; unset y2tics");
    command("set lmargin at screen {}; set rmargin at screen {}", box.left / layout_.width,
            box.right() / layout_.width);
    command("set tmargin at screen {}; set bmargin at screen {}", 1 - box.top / layout_.height,
            1 - box.bottom() / layout_.height);
    command("set xrange [{:.17e}:{:.17e}]; set yrange [{:.17e}:{:.17e}]", x.low, x.high, y.low,
            y.high);
    command("set border 15 front linewidth 0.7");
  }

  void end_plot(std::vector<std::string> parts) {
    if (parts.empty()) parts.emplace_back("NaN");
    command("plot {}", fmt::join(parts, ", "));
  }

  void add_ticks(std::string_view axis, const Scale& scale, std::string_view offset) {
    if (scale.ticks.empty()) return;
    command("set {}tics out nomirror scale 0.6,0.3 offset {} {}", axis, offset, tick_list(scale));
  }

  void add_panel(const Panel& panel, const Box& box) {
    begin_plot(box, panel.x, panel.y);
    add_ticks("x", panel.x, "0,0.2");
    add_ticks("y", panel.y, "0.4,0");
    const Point middle{box.left + box.width / 2, box.top + box.height / 2};
    add_text(panel.title, {middle.x, box.top - 0.7 * line_height}, "center");
    add_text(panel.x.label, {middle.x, box.bottom() + 1.9 * line_height}, "center");
    add_text(panel.y.label, {box.left - label_distance(panel.y), middle.y}, "center rotate by 90");
    for (const auto& note : panel.notes) {
      command("set label {} at {:.17e}, {:.17e} noenhanced front textcolor rgb '#444444' font ',9'",
              gnuplot_string(note.text), note.at.x, note.at.y);
    }
    if (panel.shaded_above) {
      command(
          "set object rectangle from graph 0, first {:.17e} to graph 1, graph 1 back "
          "fillcolor rgb '#ececec' fillstyle solid noborder",
          *panel.shaded_above);
    }
    std::vector<std::string> parts;
    if (panel.image) {
      parts.push_back(image_part(*panel.image));
    } else {
      command("set grid xtics ytics back linetype 1 linecolor rgb '#e4e4e4' linewidth 0.5");
    }
    for (const auto& series : panel.series) {
      if (!series.points.empty()) parts.push_back(series_part(series));
    }
    end_plot(std::move(parts));
    if (panel.image && panel.colour_bar) add_colour_bar(panel.image->colours, box);
  }

  void add_colour_bar(const ColourScale& colours, const Box& panel) {
    constexpr std::size_t shades = 256;
    const Scale& scale = colours.scale;
    Image bar{{0, scale.low}, {1, scale.high}, 2, {}, colours};
    for (std::size_t i = 0; i < 2 * shades; ++i) {
      bar.values.push_back(
          static_cast<float>(scale.at(static_cast<double>(i % shades) / (shades - 1))));
    }
    const Box box{panel.right() + colour_bar_gap, panel.top, colour_bar_width, panel.height};
    begin_plot(box, Scale{}, scale);
    command("set y2range [{:.17e}:{:.17e}]", scale.low, scale.high);
    add_ticks("y2", scale, "-0.4,0");
    add_text(scale.label, {box.right() + label_distance(scale), box.top + box.height / 2},
             "center rotate by 90");
    end_plot({image_part(bar)});
  }

  /// A last plot over the whole sheet, whose coordinates are those of the layout.
  void add_title_and_legends(const std::string& title) {
    begin_plot({0, 0, layout_.width, layout_.height}, {"", 0, layout_.width},
               {"", layout_.height, 0});
    command("unset border");
    add_text(title, {layout_.width / 2, line_height}, "center font ',12'");
    std::vector<std::string> parts;
    for (const auto& [entry, at] : layout_.legend_entries) {
      const double length = legend_sample_width - 6;
      Style line = entry.style;
      line.marker = Marker::none;
      Style marker = entry.style;
      marker.line_width = 0;
      if (line.line_width > 0) parts.push_back(series_part({{at, {at.x + length, at.y}}, line}));
      if (marker.marker != Marker::none) {
        parts.push_back(series_part({{{at.x + length / 2, at.y}}, marker}));
      }
      add_text(entry.text, {at.x + legend_sample_width, at.y}, "left");
    }
    end_plot(std::move(parts));
  }

  std::string series_part(const Series& series) {
    constexpr std::array dashes{"solid", "(16,5)",         "(8,5)", "(14,4,3,4)",
                                "(3,4)", "(12,4,3,4,3,4)", "(30,6)"};
    constexpr std::array filled_markers{0, 7, 5, 9, 13, 11, 15};
    const std::size_t number = series_count_++;
    command("$series{} << END", number);
    for (const auto& [x, y] : series.points) {
      script_ += std::isfinite(x) && std::isfinite(y) ? fmt::format("{} {}\n", x, y) : "\n";
    }
    command("END");

    const Style& style = series.style;
    const std::string_view dash = dashes[style.dash % dashes.size()];
    const std::string line = fmt::format("linewidth {} dashtype {}", style.line_width, dash);
    const std::string marker =
        fmt::format("pointtype {} pointsize {}",
                    filled_markers[static_cast<std::size_t>(style.marker)] - (style.hollow ? 1 : 0),
                    0.8 * style.marker_size * terminal_.marker_scale);
    const std::string with =
        style.marker == Marker::none ? "lines " + line
        : style.line_width == 0
            ? "points linewidth 1 " + marker
            : fmt::format("linespoints {} {} pointinterval {}", line, marker, style.marker_every);
    return fmt::format("$series{} with {} linecolor rgb '#{:06x}'", number, with, style.colour);
  }

  double shaded(const Scale& scale, double value) const {
    if (terminal_.shades == 0) return value;
    return scale.at(std::round((value - scale.low) / (scale.high - scale.low) * terminal_.shades) /
                    terminal_.shades);
  }

  std::string image_part(const Image& image) {
    const std::size_t start = data_.size();
    const std::size_t rows = image.values.size() / image.columns;
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t column = 0; column < image.columns; ++column) {
        const Colour colour = colour_of(
            image.colours, shaded(image.colours.scale, image.values[column * rows + row]));
        for (const int shift : {16, 8, 0}) data_ += static_cast<char>(colour >> shift);
      }
    }
    return fmt::format(
        "'{}' binary array=({},{}) skip={} format='%uchar%uchar%uchar' origin=({:.17e},{:.17e}) "
        "dx={:.17e} dy={:.17e} with rgbimage",
        gnuplot_data_file, image.columns, rows, start, image.first.x, image.first.y,
        (image.last.x - image.first.x) / static_cast<double>(image.columns - 1),
        (image.last.y - image.first.y) / static_cast<double>(rows - 1));
  }

  const Terminal& terminal_;
  Layout layout_;
  std::string script_;
  std::string data_;
  std::size_t series_count_ = 0;
};

}  // namespace

void require_plottable(const std::filesystem::path& path) {
  terminal_for(path);
  detail::require_writable(path);
  if (!gnuplot_version()) throw std::runtime_error(std::string(gnuplot_advice));
}

void draw(const Sheet& sheet, const std::filesystem::path& path) {
  SheetScript script(terminal_for(path));
  script.add(sheet);
  detail::write_file(path, script.run());
}

std::string animation(std::size_t count, const std::function<Sheet(std::size_t)>& frame,
                      Animation kind) {
  SheetScript script(kind == Animation::gif ? gif_frames : png_frames);
  for (std::size_t index = 0; index < count; ++index) script.add(frame(index));
  return script.run();
}

}  // namespace phistep::studies
