#pragma once

#include <phistep/cli/command.hpp>

#include <optional>
#include <span>
#include <string_view>

// What the environment says of a launcher such as mpirun or srun.
namespace phistep::cli {

/// This process as one of several that were started together.
struct Launch {
  long tasks = 0;
  bool is_first_task = true;
  /// Whether the launcher offers to connect the tasks by MPI.
  bool offers_mpi = false;
};

/// Whether PHISTEP_MPI is `off`. Throws InputError if it is set and neither `on` nor `off`.
bool mpi_is_off();

/// Nothing if this process was started alone, or if MPI is off.
std::optional<Launch> find_launch();

/// Whether the command has independent runs to share out among ranks.
bool shares_runs(std::string_view command);

/// Tells the user, once for the job, that each task does all the work.
void warn_of_unconnected_tasks(const Launch& launch);

/// Runs a command line of `solve` as one of several tasks. If another has its checkpoint, it waits
/// for its turn: failing would make the launcher kill the task that is computing.
Exit solve_as_task(std::span<char* const> words, const Launch& launch);

}  // namespace phistep::cli
