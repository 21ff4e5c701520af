#pragma once

#include <phistep/reproduce/experiments/common.hpp>

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

// Convergence on the zero-dispersion Schrödinger equation.
namespace phistep::reproduce {

const detail::Model& zds_problem();
double zds_step_size(std::size_t steps);

/// The three repartitionings of Figures 7 and 8, each from weak to strong.
struct Repartitioning {
  std::string title;
  std::vector<std::string> stabilizers;
};
const std::vector<Repartitioning>& zds_repartitionings();

void plan_zds_reference(TaskList& plan);
/// Fills Datasets::zds, at each number of steps up to `steps_limit`.
void plan_zds_curves(TaskList& plan, std::span<const Setup> setups,
                     std::size_t steps_limit = SIZE_MAX);
/// Fills Datasets::zds_eigenvalues.
void plan_zds_eigenvalues(TaskList& plan, const std::string& stabilize);

/// method,stabilize,steps,h,error
studies::Table zds_table(const Datasets& data, std::span<const Setup> setups);
/// The problem, the steps and the reference, for a caption.
std::string zds_description(const Datasets& data);

studies::Series zds_series(const ZdsCurve& curve, studies::Style style);
/// Error against h, with guides of these orders.
studies::Panel zds_panel(std::span<const studies::Series> curves, std::vector<int> orders);
/// `method` unmodified and with each of `stabilizers`, beside IMRK4, with a legend.
studies::Panel zds_stabilizer_panel(const Datasets& data, const std::string& method,
                                    std::span<const std::string> stabilizers);

/// An error below this counts as converging, and one below `rounding_level` as round-off.
inline constexpr double converging_level = 1e-2;
inline constexpr double rounding_level = 1e-9;

/// The fewest steps from which on all errors are below converging_level; infinite if there are
/// none.
double converges_from(const ZdsCurve& curve);
/// The least-squares slope over the errors between rounding_level and converging_level.
double observed_order(const ZdsCurve& curve);

/// The errors of one curve over those of a baseline, wherever the baseline's lie between
/// rounding_level and converging_level. A blow-up, or no such step, gives infinite ratios.
struct ErrorRatios {
  double least = 0;
  double geometric_mean = 0;
  double greatest = 0;
};
ErrorRatios error_ratios(const ZdsCurve& curve, const ZdsCurve& baseline);

}  // namespace phistep::reproduce
