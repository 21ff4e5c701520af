#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace phistep::benchmarks {

/// Runs the timings, with these flags for Google Benchmark, and writes them to `folder`.
/// Returns whether every one of them ran.
bool run_timings(const std::filesystem::path& folder, const std::vector<std::string>& flags);

/// Prints the differences between two timings.json files. Returns whether none is for the worse.
bool compare_timings(const std::filesystem::path& before, const std::filesystem::path& after);

/// Plots error against seconds on ZDS and KdV, and names the fastest choice at each accuracy.
void run_work_precision(const std::filesystem::path& folder);

/// Tabulates the error under `auto` against that of the best fixed stabilizer.
void run_auto_study(const std::filesystem::path& folder);

/// Tabulates how well the error check and --accuracy do on seeded random cases with exact
/// solutions. Returns whether the targets are met.
bool run_check_study(const std::filesystem::path& folder, std::uint32_t first_seed,
                     std::uint32_t count);

}  // namespace phistep::benchmarks
