#include <phistep/integrators/method.hpp>
#include <phistep/integrators/stabilizer.hpp>
#include <phistep/reproduce/experiments/zds.hpp>
#include <phistep/studies/experiment.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace phistep::reproduce {
namespace {

constexpr const char* zds_reference_method = "rk4";

studies::Task zds_task(const Setup& setup, std::size_t steps) {
  return studies::solve_task(zds_problem(), run_options(zds_problem(), setup, steps));
}

bool shows_truncation_error(const ZdsRun& run) {
  return run.error > rounding_level && run.error < converging_level;
}

}  // namespace

const detail::Model& zds_problem() {
  static const detail::Model problem = detail::load_model("zds");
  return problem;
}

double zds_step_size(std::size_t steps) {
  return zds_problem().defaults.end / static_cast<double>(steps);
}

const std::vector<Repartitioning>& zds_repartitionings() {
  static const std::vector<Repartitioning> repartitionings{
      {"D = −diag(|k|³)",
       {"spectral:pi/2048", "spectral:pi/512", "spectral:pi/128", "spectral:pi/32"}},
      {"D = −diag(k²)",
       {"laplacian:pi/256", "laplacian:pi/64", "laplacian:pi/16", "laplacian:pi/4"}},
      {"D = −I", {"shift:1", "shift:2", "shift:4", "shift:8"}}};
  return repartitionings;
}

void plan_zds_reference(TaskList& plan) {
  plan.add("zds reference", {zds_task({zds_reference_method}, plan.sizes().zds_reference_steps)},
           [](Datasets& data, const studies::Payload& result) {
             data.zds_reference = end_field(zds_problem(), studies::to_trajectory(result));
           });
}

void plan_zds_curves(TaskList& plan, std::span<const Setup> setups, std::size_t steps_limit) {
  plan_zds_reference(plan);
  for (const Setup& setup : setups) {
    for (const std::size_t steps : plan.sizes().zds_steps) {
      if (steps > steps_limit) continue;
      plan.add(fmt::format("zds {} {} {}", setup.method, setup.stabilize, steps),
               {zds_task(setup, steps)},
               [setup, steps](Datasets& data, const studies::Payload& result) {
                 const auto run = studies::to_trajectory(result);
                 data.zds[setup][steps] = {
                     studies::relative_error(end_field(zds_problem(), run), data.zds_reference),
                     run.stabilize};
               });
    }
  }
}

void plan_zds_eigenvalues(TaskList& plan, const std::string& stabilize) {
  plan.add(
      "zds eigenvalues " + stabilize, {}, [stabilize](Datasets& data, const studies::Payload&) {
        // A repartitioning depends on neither the method nor the step size.
        const detail::SplitSystem system =
            detail::stabilized(zds_problem().system(), Stabilizer(stabilize), methods().front(), 1);
        const std::span<const Complex> diagonal = system.linear.entries();
        data.zds_eigenvalues[stabilize].assign(diagonal.begin(), diagonal.end());
      });
}

studies::Table zds_table(const Datasets& data, std::span<const Setup> setups) {
  studies::Table table{{"method", "stabilize", "steps", "h", "error"}, {}};
  for (const Setup& setup : setups) {
    for (const auto& [steps, run] : data.zds.at(setup)) {
      table.rows.push_back({setup.method, setup.stabilize, steps, zds_step_size(steps), run.error});
    }
  }
  return table;
}

std::string zds_description(const Datasets& data) {
  const auto& steps = data.sizes.zds_steps;
  return fmt::format(
      "ZDS on {} points to t = {}, with {} step counts from {} to {}. The error is "
      "max|u − u*| / max|u*| against {} with {} steps. Runs that blew up are marked in the grey "
      "band, and the thin lines in the corner have the slopes of the methods' orders.",
      zds_problem().grid().points(), zds_problem().defaults.end, steps.size(), steps.front(),
      steps.back(), method_label(zds_reference_method), data.sizes.zds_reference_steps);
}

studies::Series zds_series(const ZdsCurve& curve, studies::Style style) {
  studies::Series series{{}, style};
  for (const auto& [steps, run] : curve) {
    series.points.push_back({std::log10(zds_step_size(steps)), studies::error_exponent(run.error)});
  }
  return series;
}

studies::Panel zds_panel(std::span<const studies::Series> curves, std::vector<int> orders) {
  studies::Extent h;
  for (const auto& point : curves.front().points) h.include(point.x);
  auto panel =
      studies::runs_panel(studies::decade_scale("step size h", h.low() - 0.12, h.high() + 0.12),
                          studies::decade_scale("relative error", -13, 1), curves);
  studies::add_order_guides(panel, std::move(orders));
  return panel;
}

studies::Panel zds_stabilizer_panel(const Datasets& data, const std::string& method,
                                    std::span<const std::string> stabilizers) {
  const studies::Style style = studies::method_style(method);
  std::vector curves{zds_series(data.zds.at({"imrk4"}), studies::method_style("imrk4")),
                     zds_series(data.zds.at({method}), style)};
  for (std::size_t i = 0; i < stabilizers.size(); ++i) {
    curves.push_back(zds_series(data.zds.at({method, stabilizers[i]}),
                                studies::variant_style(style, i + 1, stabilizers.size() + 1)));
  }
  auto panel = zds_panel(curves, {find_method(method).order});
  panel.legend = {method_entry("imrk4"), {amount_label("none"), style}};
  for (std::size_t i = 0; i < stabilizers.size(); ++i) {
    panel.legend.push_back({amount_label(stabilizers[i]), curves[i + 2].style});
  }
  return panel;
}

double converges_from(const ZdsCurve& curve) {
  double steps = HUGE_VAL;
  for (auto run = curve.rbegin(); run != curve.rend() && run->second.error < converging_level;
       ++run) {
    steps = static_cast<double>(run->first);
  }
  return steps;
}

double observed_order(const ZdsCurve& curve) {
  double count = 0;
  double sum_x = 0;
  double sum_y = 0;
  double sum_xx = 0;
  double sum_xy = 0;
  for (const auto& [steps, run] : curve) {
    if (!shows_truncation_error(run)) continue;
    const double x = std::log(zds_step_size(steps));
    const double y = std::log(run.error);
    ++count;
    sum_x += x;
    sum_y += y;
    sum_xx += x * x;
    sum_xy += x * y;
  }
  if (count < 2) return std::nan("");
  return (count * sum_xy - sum_x * sum_y) / (count * sum_xx - sum_x * sum_x);
}

ErrorRatios error_ratios(const ZdsCurve& curve, const ZdsCurve& baseline) {
  std::vector<double> ratios;
  for (const auto& [steps, run] : baseline) {
    if (!shows_truncation_error(run)) continue;
    const double ratio = curve.at(steps).error / run.error;
    ratios.push_back(std::isnan(ratio) ? HUGE_VAL : ratio);
  }
  if (ratios.empty()) ratios.push_back(HUGE_VAL);
  double logarithms = 0;
  for (const double ratio : ratios) logarithms += std::log(ratio);
  const auto [least, greatest] = std::minmax_element(ratios.begin(), ratios.end());
  return {*least, std::exp(logarithms / static_cast<double>(ratios.size())), *greatest};
}

}  // namespace phistep::reproduce
