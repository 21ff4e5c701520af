#pragma once

// What launched tasks learn of each other before MPI starts, from marks in the folder that a PMIx
// launcher makes on each machine and removes with the job. Without that folder they assume the
// best.

#include <phistep/cli/launcher.hpp>

#include <chrono>

namespace phistep::cli {

/// A launched task can start MPI only once. Whether an earlier phistep in this task has.
bool has_started_mpi();
/// Also tells the tasks that wait in all_tasks_solve() that this one will not come.
void note_start_of_mpi();

inline constexpr std::chrono::seconds patience{10};

/// MPI would hang if some task never started it. Returns, alike for all tasks, whether all have
/// come here within the patience. It can tell only for a job on one machine.
bool all_tasks_solve(const Launch& launch);

}  // namespace phistep::cli
