#include <phistep/studies/plot/field_pictures.hpp>

#include <algorithm>

namespace phistep::studies {

std::vector<Panel> series_panels(std::span<const TimeSeries> runs) {
  // The lightest colours would not show as lines.
  ColourScale shades;
  shades.scale.high = 1.15 * static_cast<double>(runs.size() - 1);
  shades.colours = sequential_colours();
  std::vector<Panel> panels;
  for (std::size_t column = 0; column < runs[0].columns.size(); ++column) {
    Panel& panel = panels.emplace_back();
    const TimeSeries::Column& first = runs[0].columns[column];
    Extent times;
    Extent values;
    for (const TimeSeries& run : runs) {
      const std::vector<double>& own = run.columns[column].values;
      const auto rank = static_cast<double>(panel.series.size());
      Series& curve = panel.series.emplace_back();
      curve.style.colour = runs.size() == 1 ? curve_colour : colour_of(shades, rank);
      for (std::size_t row = 0; row < run.t.size(); ++row) {
        // An invariant changes by far too little to show against its own size.
        curve.points.push_back({run.t[row], own[row] - (first.is_invariant ? own[0] : 0)});
        times.include(curve.points.back().x);
        values.include(curve.points.back().y);
      }
    }
    panel.x = linear_scale("t", times.low(), times.high());
    panel.y = scale_around(first.is_invariant ? "change of " + first.name : first.name, values);
  }
  return panels;
}

void plot_series(const std::filesystem::path& path, const std::string& title,
                 std::span<const TimeSeries> runs, std::span<const std::string> labels) {
  constexpr std::size_t most_labels = 8;
  Sheet sheet{
      .title = title, .panel_width = 340, .panel_height = 230, .panels = series_panels(runs)};
  sheet.columns = std::min<std::size_t>(sheet.panels.size(), 2);
  const std::size_t shown = std::min(runs.size(), most_labels);
  for (std::size_t i = 0; i < shown; ++i) {
    const std::size_t run = shown == 1 ? 0 : i * (runs.size() - 1) / (shown - 1);
    sheet.legend.push_back({labels[run], sheet.panels[0].series[run].style});
  }
  draw(sheet, path);
}

}  // namespace phistep::studies
