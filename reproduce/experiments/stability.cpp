#include <phistep/reproduce/experiments/stability.hpp>
#include <phistep/support/numbers.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace phistep::reproduce {

std::vector<Window> wide_windows(const std::string& rho) {
  return {{"erk4", rho, 60, 8}, {"esdc6", rho, 60, 12}, {"epbm5", rho, 60, 2}};
}

studies::StabilityMap empty_map(const Window& window, std::size_t points) {
  return {window.method,
          detail::parse_real(window.rho, "rho"),
          {0, window.k1_limit, points},
          {-window.k2_limit, window.k2_limit, points}};
}

void plan_maps(TaskList& plan, std::span<const Window> windows) {
  for (const Window& window : windows) {
    const auto map = empty_map(window, plan.sizes().map_points);
    plan.add(
        fmt::format("map {} {} {} {}", window.method, window.rho, window.k1_limit, window.k2_limit),
        studies::stability_tasks(find_method(map.method), map),
        [window, map](Datasets& data, studies::Payload result) {
          data.maps[window] = map;
          data.maps[window].amplification = std::move(result);
        });
  }
}

std::vector<Array> map_arrays(const Datasets& data, std::span<const Window> windows) {
  std::vector<Array> arrays;
  for (const Window& window : windows) {
    const auto& map = data.maps.at(window);
    std::string name = window.method + "_rho_" + window.rho;
    std::replace(name.begin(), name.end(), '/', '_');
    arrays.push_back({name, {map.k1.count, map.k2.count}, map.amplification});
    arrays.push_back(vector_array(name + "_k1", map.k1.values()));
    arrays.push_back(vector_array(name + "_k2", map.k2.values()));
  }
  return arrays;
}

studies::Sheet damping_sheet(const Datasets& data, std::span<const Window> windows,
                             std::size_t columns, double low) {
  // At two pixels a point, each row of a map gets a pixel of its own.
  studies::Sheet sheet{.columns = columns, .panel_width = 252, .panel_height = 252};
  for (const Window& window : windows) {
    auto& panel = sheet.panels.emplace_back(studies::damping_panel(data.maps.at(window), low));
    panel.title = fmt::format("{}, ρ = {}", method_label(window.method), typeset(window.rho));
    panel.colour_bar = true;
  }
  share_labels(sheet);
  return sheet;
}

std::string damping_description(const Datasets& data) {
  return fmt::format(
      "R is the growth per step on h y′ = (ik₁ − ε|k₁|) y + (ik₂ + ε|k₁|) y with ε = tan ρ, the "
      "first term being L. Colour shows log₁₀|R| where |R| ≤ 1, and white is unstable. Each panel "
      "has {0} × {0} points.",
      data.sizes.map_points);
}

double reach(const studies::StabilityMap& map, double bound) {
  const std::size_t rows = map.k2.count;
  std::vector<bool> seen(map.amplification.size());
  std::vector<std::size_t> frontier;
  std::size_t furthest = 0;
  const auto visit = [&](std::size_t column, std::size_t row) {
    // A step to the left of column 0, or below row 0, wraps round to a huge index.
    if (column >= map.k1.count || row >= rows) return;
    if (row == rows / 2) return;
    const std::size_t point = column * rows + row;
    if (seen[point] || !(map.amplification[point] < bound - studies::amplification_rounding)) {
      return;
    }
    seen[point] = true;
    frontier.push_back(point);
    furthest = std::max(furthest, column);
  };
  for (std::size_t row = 0; row < rows; ++row) visit(0, row);
  while (!frontier.empty()) {
    const std::size_t column = frontier.back() / rows;
    const std::size_t row = frontier.back() % rows;
    frontier.pop_back();
    visit(column - 1, row);
    visit(column + 1, row);
    visit(column, row - 1);
    visit(column, row + 1);
  }
  return map.k1.values()[furthest];
}

Finding judge_reach(const Datasets& data, std::span<const Window> windows, Region claimed,
                    double bound) {
  Tally tally;
  for (const Window& window : windows) {
    const double k1 = reach(data.maps.at(window), bound);
    tally.add(method_label(window.method),
              (k1 == window.k1_limit) == (claimed == Region::connected),
              fmt::format("reaches k₁ = {:.3g}", k1));
  }
  return tally.finding();
}

std::vector<double> zero_line(const studies::StabilityMap& map) {
  std::vector<double> line;
  for (std::size_t column = 0; column < map.k1.count; ++column) {
    line.push_back(map.amplification[column * map.k2.count + map.k2.count / 2]);
  }
  return line;
}

}  // namespace phistep::reproduce
