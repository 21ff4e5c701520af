#pragma once

#include <phistep/studies/plot/plots.hpp>
#include <phistep/studies/stability_map.hpp>

#include <compare>
#include <cstddef>
#include <map>
#include <string>
#include <vector>

namespace phistep::reproduce {

/// The defaults are those of the paper's sequel.
struct PararealSizes {
  std::size_t points = 1024;
  double end = 14;
  std::size_t slices = 2048;
  /// In each slice.
  std::size_t fine_steps = 32;
  std::size_t coarse_steps = 1;
  std::size_t iterations = 5;
  std::size_t reference_steps = 4096;
  /// The evaluations of N allowed to the serial runs that Parareal is compared with.
  std::vector<std::size_t> serial_budgets{9600, 12000, 14400, 15600, 16800, 19200, 24000};
};

/// How large the experiments are. The defaults are the paper's; tests use smaller ones.
struct Sizes {
  /// round(10^s) for 12 values of s from 2 to 5.
  std::vector<std::size_t> zds_steps{100,  187,  351,   658,   1233,  2310,
                                     4329, 8111, 15199, 28480, 53367, 100000};
  std::size_t zds_reference_steps = 200000;
  std::size_t zds_picture_steps = 2000;
  /// The comparison of all methods leaves out the costly runs with more steps.
  std::size_t family_steps_limit = 28480;
  /// Along each side of a stability map; odd, so that k2 = 0 is on the grid.
  std::size_t map_points = 501;
  double kdv_end = 160;
  /// A multiple of 400.
  std::size_t kdv_steps = 56000;
  /// Of the wave systems and KP, whose steps keep their size.
  double waves_end = 300;
  /// The evaluations of N allowed to the runs that compare splitting with repartitioning.
  std::vector<std::size_t> zds_budgets{300,  420,  600,  840,  1200, 1600,  2000,  2400,  3000,
                                       3600, 4200, 4800, 6000, 8400, 12000, 16800, 24000, 36000};
  /// Up to so many evaluations, one splitting is run at every number of steps.
  std::size_t resonance_budget_limit = 6000;
  PararealSizes parareal{};
};

/// A method with a stabilizer: one curve of a figure.
struct Setup {
  std::string method;
  std::string stabilize = "none";

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the generated comparison.
  auto operator<=>(const Setup&) const = default;
};

struct ZdsRun {
  /// NaN if the run blew up.
  double error = 0;
  /// The stabilizer, `auto` resolved.
  std::string resolved{};
};
/// By the number of steps.
using ZdsCurve = std::map<std::size_t, ZdsRun>;

struct WorkRun {
  /// Of N, or of its flow. For a run that blew up, those it would have taken.
  std::size_t evaluations = 0;
  /// NaN if the run blew up.
  double error = 0;
};
/// By the number of steps.
using WorkCurve = std::map<std::size_t, WorkRun>;
using WorkCurves = std::map<Setup, WorkCurve>;

using History = std::vector<studies::Snapshot>;

struct KdvSample {
  double max_abs = 0;
  /// The largest amplitude in the upper third of the kept modes, where the instability grows.
  double high_modes = 0;
  /// In the order of the problem's invariants.
  std::vector<double> invariants{};
};

struct KdvRun {
  /// Infinite if the run did not overflow.
  double blow_up_time = 0;
  /// From t = 0 for as long as the run lasted, at the times of kdv_sample_time().
  std::vector<KdvSample> samples{};
  /// Against the reference, at the output times of Figure 10 that the run reached.
  std::vector<double> errors{};
};

/// Which stability map.
struct Window {
  std::string method;
  /// Such as `pi/128`.
  std::string rho;
  double k1_limit = 0;
  double k2_limit = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the generated comparison.
  auto operator<=>(const Window&) const = default;
};

/// The least rho at which |R| on the line k2 = 0 passes 1.01, and the least at which it passes 1.
struct SplitAngles {
  double extended = 0;
  double strict = 0;
};

/// All that was computed for the figures asked for. Files, pictures, claims and golden checks are
/// functions of it.
struct Datasets {
  Sizes sizes{};

  /// On the grid, at the end.
  Vector zds_reference{};
  std::map<Setup, ZdsCurve> zds{};
  WorkCurves zds_work{};
  /// By method.
  std::map<std::string, History> zds_histories{};
  /// By stabilizer.
  std::map<std::string, Vector> zds_eigenvalues{};

  std::map<Window, studies::StabilityMap> maps{};
  /// By method.
  std::map<std::string, SplitAngles> split_angles{};

  History kdv_reference{};
  std::map<Setup, KdvRun> kdv{};
  /// With the dispersion coefficient as the paper prints it.
  std::map<Setup, KdvRun> kdv_printed{};

  /// By problem and stabilizer, at equally spaced times; NaN after a blow-up.
  std::map<std::pair<std::string, std::string>, std::vector<double>> wave_drifts{};

  /// The two cases of Parareal, on the grid, at the end.
  Vector smooth_reference{};
  Vector mode45_reference{};
  /// The error of each iteration, by case and stabilizer.
  std::map<std::pair<std::string, std::string>, std::vector<double>> parareal{};
  /// Serial runs.
  WorkCurves smooth_work{};
};

}  // namespace phistep::reproduce
