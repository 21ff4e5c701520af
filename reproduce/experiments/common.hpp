#pragma once

#include <phistep/problems/internal/model.hpp>
#include <phistep/reproduce/figure.hpp>
#include <phistep/studies/experiment.hpp>
#include <phistep/studies/plot/panels.hpp>

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace phistep::reproduce {

using studies::method_label;

/// The exponential methods that the paper studies.
inline constexpr std::array paper_methods{"erk4", "esdc6", "epbm5"};

/// The options for a run of `problem` to its own end.
detail::RunOptions run_options(const detail::Model& problem, const Setup& setup, std::size_t steps);

/// The field at the end of a run; NaN if it blew up.
Vector end_field(const detail::Model& problem, const studies::Trajectory& run);

/// The snapshots of a solve_task() with these options.
History to_history(const studies::Payload& payload, const detail::RunOptions& options);

/// A number as the paper would print it: π/128 for `pi/128`, 10⁴ for `1e4`.
std::string typeset(std::string_view number);
/// What follows the colon of a stabilizer, typeset, with its symbol: ρ = π/128.
std::string amount_label(std::string_view stabilize);
/// A measured value, to two or three digits; "overflow" for NaN.
std::string rounded(double value);
/// The amounts of these stabilizers, typeset and joined by commas.
std::string amount_list(std::span<const std::string> stabilizers);

/// The style of the curve numbered `index` of `count`, in grey, for a legend that serves all
/// methods.
studies::Style neutral_style(std::size_t index, std::size_t count);
studies::LegendEntry method_entry(std::string_view method);

/// Leaves the labels of the scales only on the left and bottom edges, and colour bars on the right.
void share_labels(studies::Sheet& sheet);

Array vector_array(std::string name, std::vector<double> values);

}  // namespace phistep::reproduce
