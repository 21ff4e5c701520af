#pragma once

#include <phistep/reproduce/experiments/common.hpp>

#include <array>
#include <cstddef>
#include <span>
#include <vector>

// Long runs of the Korteweg-de Vries equation.
namespace phistep::reproduce {

const detail::Model& kdv_problem();

/// `none`, and then the three repartitionings.
inline constexpr std::array kdv_stabilizers{"none", "spectral:pi/64", "laplacian:pi/3", "shift:16"};
/// Each of paper_methods with each of kdv_stabilizers.
std::vector<Setup> kdv_setups();

/// Runs are sampled at one interval, so that those of Figure 10 are the start of the long ones.
inline constexpr std::size_t kdv_short_samples = 100;
inline constexpr std::size_t kdv_long_samples = 625;
inline constexpr std::size_t kdv_error_times = 25;
inline constexpr std::size_t kdv_samples_per_error = kdv_short_samples / kdv_error_times;
double kdv_sample_time(const Sizes& sizes, std::size_t sample);
std::size_t kdv_steps_to(const Sizes& sizes, std::size_t sample);

detail::RunOptions kdv_reference_options(const Sizes& sizes);
/// Fills Datasets::kdv_reference. Only runs planned after it get their errors.
void plan_kdv_reference(TaskList& plan);
/// Fills Datasets::kdv, up to at least this sample.
void plan_kdv_run(TaskList& plan, const Setup& setup, std::size_t samples);
/// Fills Datasets::kdv_printed.
void plan_printed_kdv_run(TaskList& plan, const Setup& setup);

/// The samples of `run` up to the one numbered `last`, with NaN in those it did not reach.
std::vector<KdvSample> padded_samples(const KdvRun& run, std::size_t last);

/// The greatest `quantity` of the samples; NaN if one is.
double greatest(std::span<const KdvSample> samples, double KdvSample::*quantity);

/// The points (t, y) of a run in its style. Those after a blow-up give way to one that marks it.
studies::Series kdv_series(const Setup& setup, const KdvRun& run,
                           std::vector<studies::Point> points);
studies::Legend kdv_legend();

}  // namespace phistep::reproduce
