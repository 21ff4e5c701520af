#pragma once

#include <phistep/reproduce/experiments/common.hpp>

#include <span>
#include <string>
#include <vector>

// Stability on the partitioned Dahlquist problem.
namespace phistep::reproduce {

/// The windows of Figures 3 and 4, one for each of paper_methods.
std::vector<Window> wide_windows(const std::string& rho);

/// 0 <= k1 <= k1_limit and |k2| <= k2_limit, not yet computed.
studies::StabilityMap empty_map(const Window& window, std::size_t points);

/// Fills Datasets::maps.
void plan_maps(TaskList& plan, std::span<const Window> windows);

/// For each map the arrays NAME[k1, k2], NAME_k1 and NAME_k2, with names like erk4_rho_pi_128.
std::vector<Array> map_arrays(const Datasets& data, std::span<const Window> windows);

/// Panels titled by method and rho, coloured by log10 |R| from `low` to 0 where stable.
studies::Sheet damping_sheet(const Datasets& data, std::span<const Window> windows,
                             std::size_t columns, double low);
/// What damping_sheet() shows, for a caption.
std::string damping_description(const Datasets& data);

/// The greatest k1 that a chain of neighbouring grid points with |R| < `bound` reaches from k1 = 0.
/// It may not use the line k2 = 0, on which N vanishes and an exponential method is exact, nor
/// points that rounding leaves undecided: for ESDC6 they widen that line to a band.
double reach(const studies::StabilityMap& map, double bound = 1);

/// Whether each window's region is as `claimed`: connected if it reaches across the window.
enum class Region { connected, split };
Finding judge_reach(const Datasets& data, std::span<const Window> windows, Region claimed,
                    double bound = 1);

/// |R| along k2 = 0, by k1.
std::vector<double> zero_line(const studies::StabilityMap& map);

}  // namespace phistep::reproduce
