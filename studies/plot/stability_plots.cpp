#include <phistep/studies/plot/panels.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace phistep::studies {
namespace {

constexpr Colour stable_grey = 0x666666;
constexpr Colour extended_grey = 0xcccccc;

/// The map with `shade` applied to each amplification, k1 and k2 increasing.
template <class Shade>
Panel map_panel(const StabilityMap& map, ColourScale colours, const Shade& shade) {
  const auto [k1_low, k1_high] = std::minmax(map.k1.first, map.k1.last);
  const auto [k2_low, k2_high] = std::minmax(map.k2.first, map.k2.last);
  Image image{{k1_low, k2_low}, {k1_high, k2_high}, map.k1.count, {}, std::move(colours)};
  const auto rising = [](const Range& range, std::size_t i) {
    return range.first < range.last ? i : range.count - 1 - i;
  };
  image.values.reserve(map.amplification.size());
  for (std::size_t i = 0; i < map.k1.count; ++i) {
    for (std::size_t j = 0; j < map.k2.count; ++j) {
      const double value = map.amplification[rising(map.k1, i) * map.k2.count + rising(map.k2, j)];
      image.values.push_back(static_cast<float>(shade(value)));
    }
  }
  return {.x = linear_scale("k₁", k1_low, k1_high),
          .y = linear_scale("k₂", k2_low, k2_high),
          .image = std::move(image)};
}

bool is_interval(const Range& range) {
  return range.count > 1 && range.first != range.last;
}

/// |R| along the one range that is an interval, or at the single point.
Panel amplification_curve(const StabilityMap& map) {
  const bool along_k2 = is_interval(map.k2);
  const std::vector<double> positions = (along_k2 ? map.k2 : map.k1).values();
  Series curve{{}, method_style(map.method)};
  if (positions.size() > 60) curve.style.marker = Marker::none;
  Extent x;
  Extent y;
  y.include(1);
  for (std::size_t i = 0; i < positions.size(); ++i) {
    curve.points.push_back({positions[i], map.amplification[along_k2 ? i : i * map.k2.count]});
    x.include(positions[i]);
    y.include(curve.points.back().y);
  }
  Panel panel{
      along_k2 ? fmt::format("k₁ = {:g}", map.k1.first) : fmt::format("k₂ = {:g}", map.k2.first),
      scale_around(along_k2 ? "k₂" : "k₁", x), scale_around("amplification |R|", y)};
  const Style limit{.colour = stable_grey, .dash = 2, .line_width = 0.8};
  panel.series = {{{{panel.x.low, 1}, {panel.x.high, 1}}, limit}, curve};
  panel.legend = {{method_label(map.method), curve.style}, {"|R| = 1", limit}};
  return panel;
}

}  // namespace

bool is_within(double amplification, double bound) {
  return amplification <= bound + amplification_rounding;
}

Panel region_panel(const StabilityMap& map) {
  return map_panel(map, {Scale{}, {stable_grey, extended_grey}}, [](double value) {
    return is_within(value) ? 0 : is_within(value, extended_bound) ? 1 : std::nan("");
  });
}

Legend region_legend() {
  return {
      {"|R| ≤ 1",
       {.colour = stable_grey, .marker = Marker::square, .line_width = 0, .marker_size = 2.2}},
      {fmt::format("|R| ≤ {}", extended_bound),
       {.colour = extended_grey, .marker = Marker::square, .line_width = 0, .marker_size = 2.2}}};
}

Panel amplification_panel(const StabilityMap& map) {
  static constexpr double decades = 6;
  Scale scale{"|R| − 1", -decades, decades};
  scale.ticks = {{-6, "−1"},     {-4, "−10^{−2}"}, {-2, "−10^{−4}"}, {0, "0"},
                 {2, "10^{−4}"}, {4, "10^{−2}"},   {6, "≥ 1"}};
  Panel panel = map_panel(map, {scale, diverging_colours()}, [](double value) {
    if (std::isnan(value)) return decades;
    return std::copysign(std::clamp(decades + std::log10(std::abs(value - 1)), 0.0, decades),
                         value - 1);
  });
  panel.colour_bar = true;
  return panel;
}

Panel damping_panel(const StabilityMap& map, double low) {
  // The dark end is at 0, so that the border of the region stands out against the white.
  auto colours = sequential_colours();
  std::reverse(colours.begin(), colours.end());
  return map_panel(map, {linear_scale("log₁₀ |R|", low, 0), colours}, [](double value) {
    return is_within(value) ? std::log10(value) : std::nan("");
  });
}

void plot_stability(const std::filesystem::path& path, const StabilityMap& map) {
  Sheet sheet{
      .title = fmt::format("Stability of {} with ρ = {:.4g}", method_label(map.method), map.rho)};
  if (is_interval(map.k1) && is_interval(map.k2)) {
    sheet.columns = 2;
    sheet.panel_width = sheet.panel_height;
    sheet.panels = {region_panel(map), amplification_panel(map)};
    sheet.legend = region_legend();
  } else {
    sheet.panels = {amplification_curve(map)};
  }
  draw(sheet, path);
}

void plot_stability_regions(const std::filesystem::path& path, std::span<const StabilityMap> maps) {
  Sheet sheet{.title = "Stability of " + method_label(maps[0].method)};
  sheet.columns = 2;
  sheet.legend = region_legend();
  for (const StabilityMap& map : maps) {
    sheet.panels.push_back(region_panel(map));
    sheet.panels.back().title =
        map.rho == 0 ? "unmodified"
                     : fmt::format("repartitioned, ρ = π/{:g}", std::numbers::pi / map.rho);
  }
  draw(sheet, path);
}

}  // namespace phistep::studies
