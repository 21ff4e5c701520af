#include <phistep/reproduce/experiments/kdv.hpp>
#include <phistep/reproduce/golden_check.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace phistep::reproduce::kdv_t1000 {
namespace {

constexpr const char* stem = "kdv_t1000";

void plan(TaskList& plan) {
  for (const Setup& setup : kdv_setups()) plan_kdv_run(plan, setup, kdv_long_samples);
}

std::vector<DataFile> files(const Datasets& data) {
  studies::Table table{{"method", "stabilize", "t", "max_abs"}, {}};
  for (const auto& invariant : kdv_problem().recorded.invariants) {
    table.columns.push_back(invariant.name);
  }
  table.columns.emplace_back("high_modes");
  studies::Table blow_ups{{"method", "stabilize", "t"}, {}};
  for (const Setup& setup : kdv_setups()) {
    const KdvRun& run = data.kdv.at(setup);
    std::size_t index = 0;
    for (const KdvSample& sample : padded_samples(run, kdv_long_samples)) {
      table.rows.push_back(
          {setup.method, setup.stabilize, kdv_sample_time(data.sizes, index++), sample.max_abs});
      for (const double value : sample.invariants) table.rows.back().emplace_back(value);
      table.rows.back().emplace_back(sample.high_modes);
    }
    if (std::isfinite(run.blow_up_time)) {
      blow_ups.rows.push_back({setup.method, setup.stabilize, run.blow_up_time});
    }
  }
  return {{stem, table}, {"kdv_blow_up_times", blow_ups}};
}

/// The greatest value so far of `quantity`, a function of a sample and the first, against time.
template <class Quantity>
studies::Panel panel(const Datasets& data, studies::Scale scale, const Quantity& quantity) {
  std::vector<studies::Series> curves;
  for (const Setup& setup : kdv_setups()) {
    const auto samples = padded_samples(data.kdv.at(setup), kdv_long_samples);
    std::vector<studies::Point> points;
    double so_far = scale.low;
    for (const KdvSample& sample : samples) {
      so_far = std::max(so_far, quantity(sample, samples[0]));
      points.push_back({kdv_sample_time(data.sizes, points.size()), so_far});
    }
    curves.push_back(kdv_series(setup, data.kdv.at(setup), points));

    curves.back().style.marker_every *= 2;
  }
  const double end = kdv_sample_time(data.sizes, kdv_long_samples);
  return studies::runs_panel(studies::linear_scale("t", 0, end), std::move(scale), curves);
}

studies::Panel drift_panel(const Datasets& data, std::size_t invariant) {
  const std::string& name = kdv_problem().recorded.invariants[invariant].name;
  const double start = data.kdv.begin()->second.samples.front().invariants[invariant];
  const bool relative = std::abs(start) > 1e-10;  // The mass is zero.
  auto scale = relative ? studies::decade_scale("relative change of " + name, -9, 1)
                        : studies::decade_scale("change of " + name, -18, -12);
  return panel(data, std::move(scale), [&](const KdvSample& sample, const KdvSample& first) {
    const double change = std::abs(sample.invariants[invariant] - first.invariants[invariant]);
    return std::log10(change / (relative ? std::abs(start) : 1));
  });
}

studies::Sheet sheet(const Datasets& data) {
  studies::Sheet sheet{
      .columns = 2, .panel_width = 400, .panel_height = 230, .legend = kdv_legend()};
  sheet.panels.push_back(
      panel(data, studies::linear_scale("max|u| so far", 1, 4),
            [](const KdvSample& sample, const KdvSample& /*first*/) { return sample.max_abs; }));
  for (std::size_t i = 0; i < kdv_problem().recorded.invariants.size(); ++i) {
    sheet.panels.push_back(drift_panel(data, i));
  }
  return sheet;
}

std::string caption(const Datasets& data) {
  return fmt::format(
      "The {} runs of Figure 10 continued at the same step to t = {} ({} steps), sampled every {}: "
      "|u|, and the drift of mass ∫u, momentum ∫u² and energy, each as its greatest value up to "
      "time t. Blow-ups are marked in the grey bands. The paper states this result without a "
      "figure.",
      kdv_setups().size(), kdv_sample_time(data.sizes, kdv_long_samples),
      kdv_steps_to(data.sizes, kdv_long_samples), kdv_sample_time(data.sizes, 1));
}

/// The relative change of the integral of u^2 by the sample numbered `index`.
double momentum_drift(const std::vector<KdvSample>& run, std::size_t index) {
  return std::abs(run[index].invariants.at(1) / run.front().invariants.at(1) - 1);
}

Finding stays_bounded(const Datasets& data) {
  Tally tally;
  for (const char* method : paper_methods) {
    std::vector<KdvSample> samples;
    double drift = 0;
    double late_growth = 0;
    for (const char* stabilize : std::span(kdv_stabilizers).subspan(1)) {
      const auto run = padded_samples(data.kdv.at({method, stabilize}), kdv_long_samples);
      samples.insert(samples.end(), run.begin(), run.end());
      const double last = momentum_drift(run, kdv_long_samples);
      drift = std::max(drift, last);
      late_growth = std::max(late_growth, last / momentum_drift(run, kdv_long_samples * 4 / 5));
    }
    const double max_abs = greatest(samples, &KdvSample::max_abs);
    std::string measured =
        fmt::format("max|u| {}, relative drift of ∫u² up to {}", rounded(max_abs), rounded(drift));
    // A steady drift grows by a quarter in that time. Much more is an instability setting in.
    if (late_growth > 3) {
      measured +=
          fmt::format(", but one run's drift grows {:.0f}-fold in the last fifth", late_growth);
    }
    tally.add(method_label(method), max_abs < 3, measured);
  }
  return tally.finding();
}

std::vector<Check> check(const Datasets& data) {
  return {check_kdv_bounded(data), check_blow_up_times(data)};
}

}  // namespace

Figure figure() {
  std::vector<Claim> claims{{"kdv-stable-to-1000",
                             "Every repartitioned run stays stable to t = 1000.",
                             "All nine runs reach the end with max|u| below 3 at every sample.",
                             Verdict::reproduced, stays_bounded}};
  return {"kdv_t1000",
          stem,
          "KdV to t = 1000",
          "Stability over a much longer time",
          plan,
          files,
          sheet,
          caption,
          check,
          std::move(claims)};
}

}  // namespace phistep::reproduce::kdv_t1000
