#include <phistep/reproduce/experiments/zds.hpp>
#include <phistep/reproduce/golden_check.hpp>
#include <phistep/spectral/transform.hpp>
#include <phistep/studies/experiment.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace phistep::reproduce::fig01 {
namespace {

constexpr const char* stem = "fig01_zds_solution";
constexpr std::array shown_methods{"erk4", "imrk4"};
constexpr std::size_t snapshots = 400;

void plan(TaskList& plan) {
  plan_zds_reference(plan);
  plan_zds_eigenvalues(plan, "none");
  for (const std::string method : shown_methods) {
    detail::RunOptions options =
        run_options(zds_problem(), {method}, plan.sizes().zds_picture_steps);
    options.snapshots = snapshots;
    plan.add("zds history " + method, {studies::solve_task(zds_problem(), options)},
             [method, options](Datasets& data, const studies::Payload& result) {
               data.zds_histories[method] = to_history(result, options);
             });
  }
}

std::vector<DataFile> files(const Datasets& data) {
  const detail::spectral::Grid& grid = zds_problem().grid();
  detail::spectral::Transform transform(grid);
  std::vector arrays{vector_array("x", grid.coordinates(0)),
                     vector_array("k", grid.wavenumbers(0))};
  for (const std::string method : shown_methods) {
    const History& history = data.zds_histories.at(method);
    Array times{method + "_t", {history.size()}, {}};
    Array intensity{method + "_abs_u_squared", {history.size(), grid.points()}, {}};
    Array spectrum{method + "_abs_modes", {history.size(), grid.modes()}, {}};
    for (const auto& [time, modes] : history) {
      times.values.push_back(time);
      for (const Complex u : transform.field(modes)) intensity.values.push_back(std::norm(u));
      for (const Complex mode : modes) spectrum.values.push_back(std::abs(mode));
    }
    arrays.insert(arrays.end(), {times, intensity, spectrum});
  }
  return {{stem, arrays}};
}

studies::Sheet sheet(const Datasets& data) {
  const detail::spectral::Grid& grid = zds_problem().grid();
  studies::Sheet sheet{.columns = 2, .panel_width = 350, .panel_height = 220};
  sheet.panels.resize(4);
  for (std::size_t i = 0; i < shown_methods.size(); ++i) {
    const History& history = data.zds_histories.at(shown_methods[i]);
    sheet.panels[i] = studies::field_panel(grid, history, studies::FieldView::squared_modulus);
    sheet.panels[i].title = method_label(shown_methods[i]) + ", physical space";
    sheet.panels[i + 2] = studies::spectrum_panel(grid, history);
    sheet.panels[i + 2].title = method_label(shown_methods[i]) + ", Fourier space";
  }
  // On a scale of its own, the corruption would hide the solution that comes before it.
  sheet.panels[0].image->colours = sheet.panels[1].image->colours;
  share_labels(sheet);
  return sheet;
}

std::string caption(const Datasets& data) {
  const std::size_t steps = data.sizes.zds_picture_steps;
  return fmt::format(
      "The zero-dispersion Schrödinger equation (ZDS) on {} points to t = {}, by unmodified ERK4 "
      "and by IMRK4, each with {} steps of h = {}. Above: |u|², on a colour scale that spans "
      "IMRK4's values; ERK4's run far past it. Below: the amplitudes of the {} modes that "
      "dealiasing keeps.",
      zds_problem().grid().points(), zds_problem().defaults.end, steps, zds_step_size(steps),
      zds_problem().grid().modes());
}

double spectral_radius(const Datasets& data) {
  double largest = 0;
  for (const Complex value : data.zds_eigenvalues.at("none")) {
    largest = std::max(largest, std::abs(value));
  }
  return largest * zds_step_size(data.sizes.zds_picture_steps);
}

Finding mildly_stiff(const Datasets& data) {
  const double radius = spectral_radius(data);
  return {fmt::format("ρ(hL) = {:.6f}", radius), verdict_if(std::abs(radius - 23.1525) < 5e-5)};
}

Finding only_erk4_is_corrupted(const Datasets& data) {
  const auto error = [&](const std::string& method) {
    const Vector& modes = data.zds_histories.at(method).back().modes;
    return studies::relative_error(detail::spectral::Transform(zds_problem().grid()).field(modes),
                                   data.zds_reference);
  };
  Tally tally;
  tally.require("ERK4", error("erk4") > 0.1, "error " + rounded(error("erk4")));
  tally.require("IMRK4", error("imrk4") < 1e-4, "error " + rounded(error("imrk4")));
  return tally.finding();
}

std::vector<Check> check(const Datasets& data) {
  return {check_spectral_radius(spectral_radius(data)), check_zds_reference(data),
          check_fields("zds")};
}

}  // namespace

Figure figure() {
  std::vector<Claim> claims{
      {"spectral-radius", "At 2000 steps ZDS is only mildly stiff: ρ(hL) = 23.1525.",
       "h times the largest eigenvalue of L over the kept modes rounds to 23.1525.",
       Verdict::reproduced, mildly_stiff},
      {"erk4-corrupted",
       "At 2000 steps the ERK4 solution is corrupted and the IMRK4 solution is clean.",
       "The error at the end is above 0.1 for ERK4 and below 10⁻⁴ for IMRK4.", Verdict::reproduced,
       only_erk4_is_corrupted}};
  return {"fig01", stem,    "Figure 1", "ZDS by ERK4 and by IMRK4", plan, files,
          sheet,   caption, check,      std::move(claims)};
}

}  // namespace phistep::reproduce::fig01
