#pragma once

#include <phistep/problems/internal/model.hpp>

#include <string_view>

namespace phistep::studies {

/// The cores this process may use, by its affinity and its control group's quota.
unsigned available_cores();

/// The usable cores, but no more than this rank's share of the machine.
unsigned available_cores(const detail::Ranks& ranks);

/// The bytes this process may still take if `processes` like it share the machine: the least of
/// what is free, its control group's limit and its own limits.
double available_bytes(unsigned processes = 1);

/// About how much memory solve() and the problem's own arrays take on this rank.
double solve_bytes(const detail::Model& problem, const detail::RunOptions& options);

/// Whether solve_bytes() are available on every rank.
bool fits_in_memory(const detail::Model& problem, const detail::RunOptions& options);

/// Throws InputError, with both figures, if `what` needs more than is available. The message
/// advises to use `fewer` of something.
void require_memory(std::string_view what, double needed, double available,
                    std::string_view fewer = "points");
/// require_memory() for the need of each rank. The ranks on one machine share its memory.
void require_memory_on_each(std::string_view what, double needed, const detail::Ranks& ranks,
                            std::string_view fewer);
bool has_memory(double needed, const detail::Ranks& ranks);

}  // namespace phistep::studies
