#pragma once

#include <phistep/problems/internal/model.hpp>

#include <string_view>

namespace phistep::studies {

/// The cores this process may use, by its affinity and its control group's quota.
unsigned available_cores();

/// The same, but no more than this rank's part of the machine's.
unsigned available_cores(const detail::Ranks& ranks);

/// The bytes this process may still take if `processes` like it share the machine: the least of
/// what is free, its control group's limit and its own limits.
double available_bytes(unsigned processes = 1);

/// About how much memory solve() and the problem's own arrays take on this rank.
double solve_bytes(const detail::Model& problem, const Options& options);

/// Whether that much is available on every rank.
bool fits_in_memory(const detail::Model& problem, const Options& options);

/// Throws InputError, with both figures, if `what` needs more than is available.
void require_memory(std::string_view what, double needed, double available);
/// The same for what each rank needs, which all those on one machine must find there.
void require_memory_on_each(std::string_view what, double needed, const detail::Ranks& ranks);
bool has_memory(double needed, const detail::Ranks& ranks);

}  // namespace phistep::studies
