#pragma once

// What launched tasks learn of each other before MPI starts, from marks in the folder that a PMIx
// launcher makes on each machine and removes with the job. Without that folder they assume the
// best.

#include <phistep/cli/launcher.hpp>

#include <chrono>

namespace phistep::cli {

/// A launched task can start MPI only once. Returns false if a phistep before this one has asked.
bool claim_mpi();

inline constexpr std::chrono::seconds patience{10};

/// MPI would hang if some task never started it. Returns, alike for all tasks, whether all have
/// claimed it within the patience. It can tell only for a job on one machine.
bool all_tasks_claim_mpi(const Launch& launch);

}  // namespace phistep::cli
