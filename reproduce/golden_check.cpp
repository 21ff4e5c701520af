#include <phistep/integrators/stability.hpp>
#include <phistep/reproduce/experiments/kdv.hpp>
#include <phistep/reproduce/experiments/stability.hpp>
#include <phistep/reproduce/golden_check.hpp>
#include <phistep/spectral/transform.hpp>
#include <phistep/studies/experiment.hpp>
#include <phistep/support/embedded_file.hpp>
#include <phistep/support/named_rows.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

namespace phistep::detail {
std::span<const EmbeddedFile> golden_files();
}

namespace phistep::reproduce {
namespace {

constexpr std::string_view authors_code = "the authors' code";
constexpr std::string_view second_implementation = "the second implementation";

Tolerance only_bounded(std::string_view text) {
  return {.text = text, .only_bounds = true};
}

struct GoldenRow : detail::NamedRow {
  std::size_t count(const std::string& column) const {
    return static_cast<std::size_t>(number(column));
  }
  Setup setup() const { return {text("method"), text("stabilize")}; }
  Complex field() const { return {number("u_re"), number("u_im")}; }
};

std::vector<GoldenRow> read_golden(std::string_view name) {
  std::vector<GoldenRow> rows;
  for (const auto& file : detail::golden_files()) {
    if (file.name != name) continue;
    for (const detail::NamedRow& row : detail::read_named_rows(file.text)) rows.push_back({row});
  }
  return rows;
}

bool is_near(double value, double golden, double relative, double absolute = 0) {
  return std::abs(value - golden) <= relative * std::abs(golden) + absolute;
}

void compare_zds_error(Comparison& comparison, const GoldenRow& row, const std::string& where,
                       double error) {
  const std::string kind = row.text("kind");
  const double golden = row.number("error");
  const auto add = [&](Tolerance tolerance, bool agrees) {
    comparison.add(tolerance, agrees, where, error, golden);
  };
  if (kind == "pinned") {
    add({"within 5 %"}, is_near(error, golden, 0.05));
  } else if (kind == "seeded") {
    add(only_bounded("within a factor of 30"), error <= 30 * golden && error >= golden / 30);
  } else if (kind == "floor") {
    add(only_bounded("below 2×10⁻⁸"), error < 2e-8);
  } else {
    add(only_bounded("above 0.02 or not finite"), kind == "lost" && !(error <= 0.02));
  }
}

std::string name_of(const Setup& setup) {
  return setup.method + ' ' + setup.stabilize;
}

template <class Key, class Value>
const Value* find_in(const std::map<Key, Value>& map, const Key& key) {
  const auto found = map.find(key);
  return found == map.end() ? nullptr : &found->second;
}

/// A row of scalars.csv.
void compare_scalar(Comparison& comparison, Tolerance tolerance, const std::string& quantity,
                    double value) {
  for (const auto& row : read_golden("scalars.csv")) {
    if (row.text("quantity") != quantity) continue;
    comparison.add(tolerance, value >= row.number("least") && value <= row.number("most"), quantity,
                   value, row.number("value"));
    return;
  }
  throw std::logic_error("no golden value for " + quantity);
}

/// The run of a row of fields.csv, which has the settings of the authors' code.
Vector authors_field(const GoldenRow& row) {
  const bool zds = row.text("problem") == "zds";
  const detail::Model problem =
      zds ? detail::load_model("zds", {.parameters = {{"dispersion", -1}}})
          : detail::load_model("kdv", {.points = {256}});
  detail::RunOptions options = run_options(problem, row.setup(), row.count("steps"));
  if (!zds) options.end = 6.4;
  return detail::spectral::Transform(problem.grid())
      .field(studies::trace(problem, options).snapshots.back());
}

void compare_amplification(Comparison& comparison, const std::string& method, double rho, double k1,
                           double k2, double value, double golden) {
  comparison.add({"within a relative 10⁻⁹"}, is_near(value, golden, 1e-9),
                 fmt::format("{} with rho = {:.4g} at ({:g}, {:g})", method, rho, k1, k2), value,
                 golden);
}

Check check_amplifications(std::span<const Window> windows) {
  Comparison comparison("the amplifications", authors_code);
  for (const auto& row : read_golden("stability.csv")) {
    const std::string method = row.text("method");
    const auto has_method = [&](const Window& window) { return window.method == method; };
    if (std::none_of(windows.begin(), windows.end(), has_method)) continue;
    const double rho = detail::parse_real(row.text("rho"), "rho");
    const double k1 = row.number("k1");
    const double k2 = row.number("k2");
    compare_amplification(comparison, method, rho, k1, k2,
                          amplification(find_method(method), k1, k2, rho),
                          row.number("amplification"));
  }
  return comparison.result();
}

/// The golden points are not on the maps' grids, so this ties each map to the function they test.
Check check_map_diagonals(const Datasets& data, std::span<const Window> windows) {
  Comparison comparison("a diagonal of each map", against_itself);
  for (const Window& window : windows) {
    const auto grid = empty_map(window, data.sizes.map_points);
    const auto* map = find_in(data.maps, window);
    if (!map || map->amplification.size() != grid.k1.count * grid.k2.count) {
      comparison.add_missing(fmt::format("the map of {} with rho = {}", window.method, window.rho));
      continue;
    }
    const auto k1 = grid.k1.values();
    const auto k2 = grid.k2.values();
    for (std::size_t i = 0; i < k1.size(); i += 1 + k1.size() / 10) {
      const std::size_t j = k2.size() - 1 - i;
      compare_amplification(comparison, grid.method, grid.rho, k1[i], k2[j],
                            map->amplification[i * k2.size() + j],
                            amplification(find_method(grid.method), k1[i], k2[j], grid.rho));
    }
  }
  return comparison.result();
}

}  // namespace

Check check_spectral_radius(double radius) {
  Comparison comparison("ρ(hL)", "the paper");
  compare_scalar(comparison, {"to the printed digits"}, "zds_spectral_radius", radius);
  return comparison.result();
}

Check check_zds_reference(const Datasets& data) {
  Comparison comparison("the ZDS reference solution", second_implementation);
  std::size_t index = 0;
  for (const auto& row : read_golden("zds_t40.csv")) {
    const std::string where = "the distance from the golden u at x = " + row.text("x");
    if (index < data.zds_reference.size()) {
      const double distance = std::abs(data.zds_reference[index++] - row.field());
      comparison.add({"within 10⁻⁹"}, distance <= 1e-9, where, distance, 0);
    } else {
      comparison.add_missing(where);
    }
  }
  return comparison.result();
}

Check check_zds_errors(const Datasets& data, std::span<const Setup> setups,
                       bool (*belongs)(const Setup& setup)) {
  Comparison comparison("the ZDS errors", second_implementation);
  for (const auto& row : read_golden("zds_errors.csv")) {
    const Setup setup = row.setup();
    if (!belongs(setup)) continue;
    const std::string where =
        fmt::format("{} at {} steps ({})", name_of(setup), row.text("steps"), row.text("kind"));
    const bool listed = std::count(setups.begin(), setups.end(), setup) > 0;
    const ZdsCurve* curve = listed ? find_in(data.zds, setup) : nullptr;
    if (const ZdsRun* run = curve ? find_in(*curve, row.count("steps")) : nullptr) {
      compare_zds_error(comparison, row, where, run->error);
    } else {
      comparison.add_missing(where);
    }
  }
  return comparison.result();
}

Check check_fields(std::string_view problem) {
  Comparison comparison("the fields of short runs", authors_code);
  std::map<Setup, Vector> fields;
  for (const auto& row : read_golden("fields.csv")) {
    if (row.text("problem") != problem) continue;
    Vector& field = fields[row.setup()];
    if (field.empty()) field = authors_field(row);
    const double distance = std::abs(field.at(row.count("index")) - row.field());
    comparison.add({"within 10⁻⁸"}, distance <= 1e-8,
                   fmt::format("the distance of {} from the golden u at index {}",
                               name_of(row.setup()), row.text("index")),
                   distance, 0);
  }
  return comparison.result();
}

std::vector<Check> check_maps(const Datasets& data, std::span<const Window> windows) {
  return {check_amplifications(windows), check_map_diagonals(data, windows)};
}

Check check_kdv_errors(const Datasets& data) {
  Comparison comparison("the KdV errors", second_implementation);
  const double interval = kdv_sample_time(data.sizes, kdv_samples_per_error);
  for (const auto& row : read_golden("kdv_errors.csv")) {
    const std::string where = fmt::format("{} at t = {}", name_of(row.setup()), row.text("t"));
    const KdvRun* run = find_in(data.kdv, row.setup());
    const auto index = static_cast<std::size_t>(std::lround(row.number("t") / interval) - 1);
    if (!run || index >= run->errors.size()) {
      comparison.add_missing(where);
      continue;
    }
    // Past 0.5 the solitons have parted from the reference's, and the error is only known as large.
    const double error = run->errors[index];
    const double golden = row.number("error");
    if (golden < 0.5) {
      comparison.add({"within 5 % + 10⁻⁶"}, is_near(error, golden, 0.05, 1e-6), where, error,
                     golden);
    } else {
      comparison.add(only_bounded("above 0.25"), error > 0.25, where, error, golden);
    }
  }
  return comparison.result();
}

Check check_blow_up_times(const Datasets& data) {
  Comparison comparison("the KdV blow-up times", "the paper and the second implementation");
  for (const std::string method : paper_methods) {
    const std::string quantity = "kdv_blow_up_time_" + method;
    if (const KdvRun* run = find_in(data.kdv, {method})) {
      compare_scalar(comparison, {"within 10 %"}, quantity, run->blow_up_time);
    } else {
      comparison.add_missing(quantity);
    }
  }
  return comparison.result();
}

Check check_kdv_bounded(const Datasets& data) {
  Comparison comparison("max|u| of the repartitioned KdV runs", second_implementation);
  for (const Setup& setup : kdv_setups()) {
    if (setup.stabilize == "none") continue;
    const KdvRun* run = find_in(data.kdv, setup);
    if (run && run->samples.size() > kdv_long_samples) {
      compare_scalar(comparison, only_bounded("between 1 and 2.8"), "kdv_max_abs",
                     greatest(run->samples, &KdvSample::max_abs));
    } else {
      comparison.add_missing("the end of " + name_of(setup));
    }
  }
  return comparison.result();
}

}  // namespace phistep::reproduce
