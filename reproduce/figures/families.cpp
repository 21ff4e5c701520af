#include <phistep/integrators/methods/catalogue.hpp>
#include <phistep/reproduce/experiments/zds.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

namespace phistep::reproduce::families {
namespace {

constexpr const char* stem = "families_zds_convergence";
constexpr std::size_t test_steps = 2310;
constexpr std::array stabilizers{"none", "auto"};

using detail::Family;
using detail::family_of;
using detail::title_of;

std::vector<Setup> setups() {
  std::vector<Setup> all;
  for (const Method& method : methods()) {
    for (const char* stabilize : stabilizers) all.push_back({method.name, stabilize});
  }
  return all;
}

/// The multistep methods are cheap, and converge only at the finest steps.
std::size_t steps_limit(const Sizes& sizes, const Setup& setup) {
  return family_of(find_method(setup.method)) == Family::multistep ? SIZE_MAX
                                                                   : sizes.family_steps_limit;
}

void plan(TaskList& plan) {
  for (const Setup& setup : setups()) {
    plan_zds_curves(plan, std::span(&setup, 1), steps_limit(plan.sizes(), setup));
  }
}

/// Without the finer runs that another figure may have added.
ZdsCurve curve(const Datasets& data, const Setup& setup) {
  const ZdsCurve& all = data.zds.at(setup);
  return {all.begin(), all.upper_bound(steps_limit(data.sizes, setup))};
}

std::vector<DataFile> files(const Datasets& data) {
  studies::Table table{{"method", "stabilize", "steps", "h", "error", "resolved"}, {}};
  for (const Setup& setup : setups()) {
    for (const auto& [steps, run] : curve(data, setup)) {
      table.rows.push_back(
          {setup.method, setup.stabilize, steps, zds_step_size(steps), run.error, run.resolved});
    }
  }
  return {{stem, table}};
}

studies::Sheet sheet(const Datasets& data) {
  studies::Sheet sheet{.columns = 2, .panel_width = 390, .panel_height = 240};
  for (const auto& [family, members] : detail::methods_by_family()) {
    for (const std::string stabilize : stabilizers) {
      std::vector<studies::Series> curves;
      studies::Legend legend;
      for (const Method& method : members) {
        legend.push_back(method_entry(method.name));
        curves.push_back(zds_series(curve(data, {method.name, stabilize}), legend.back().style));
      }
      auto& panel = sheet.panels.emplace_back(
          zds_panel(curves, {members.front().order, members.back().order}));
      panel.title = fmt::format("{}, {}", title_of(family),
                                stabilize == "none" ? "unmodified" : "stabilizer auto");
      if (stabilize == "none") panel.legend = legend;
    }
  }
  return sheet;
}

std::string caption(const Datasets& data) {
  return fmt::format(
      "This section is not in the paper. It shows all {} methods of phistep, unmodified and with "
      "the repartitioning that the stabilizer auto chooses for each run (the data give its "
      "choices). Only the multistep methods take more than {} steps. {}",
      methods().size(), data.sizes.family_steps_limit, zds_description(data));
}

/// Whether the unmodified method has no accuracy at test_steps.
bool suffers(const Datasets& data, const Method& method) {
  const ZdsCurve& unmodified = data.zds.at({method.name});
  const auto beyond = unmodified.upper_bound(test_steps);
  return beyond != unmodified.begin() && !(std::prev(beyond)->second.error < 1);
}

Finding families_suffer_alike(const Datasets& data) {
  Tally tally;
  for (const auto& [family, members] : detail::methods_by_family()) {
    if (family == Family::not_exponential) continue;
    std::vector<std::string> others;
    for (const Method& method : members) {
      if (!suffers(data, method)) others.push_back(method_label(method.name));
    }
    tally.add(title_of(family), 2 * others.size() < members.size(),
              fmt::format("{} of {}", members.size() - others.size(), members.size()) +
                  (others.empty() ? "" : fmt::format(" (not {})", fmt::join(others, ", "))));
  }
  return tally.finding();
}

}  // namespace

Figure figure() {
  std::vector<Claim> claims{
      {"families-suffer-alike",
       "Other families of exponential methods show the same instability on ZDS.",
       "At 2310 steps, near those of Figure 1, most methods of each exponential family blow up or "
       "have an error above 1.",
       Verdict::reproduced, families_suffer_alike}};
  return {.name = "families",
          .stem = stem,
          .heading = "Beyond the paper",
          .title = "Every family of methods on ZDS",
          .plan = plan,
          .files = files,
          .sheet = sheet,
          .caption = caption,
          .claims = std::move(claims),
          .in_paper = false};
}

}  // namespace phistep::reproduce::families
