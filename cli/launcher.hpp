#pragma once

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

/// Empty if it is not set.
std::string_view environment_text(const char* variable);

/// Whether PHISTEP_MPI is `off`. Throws InputError if it is set and neither `on` nor `off`.
bool mpi_is_off();

/// Nothing if this process was started alone, or if MPI is off.
std::optional<Launch> find_launch();

/// Whether the command has independent runs to share out among ranks.
bool shares_runs(std::string_view command, bool sweeps);
/// The same for the words of a command line.
bool shares_runs(std::span<char* const> words);
/// Whether they are those of a `solve` without --sweep.
bool is_one_solve(std::span<char* const> words);

/// These tell the user, once for the job, that each task does all the work, and why.
void warn_of_unconnected_tasks(const Launch& launch);
void warn_of_second_start(const Launch& launch);
/// For one of the tasks to call.
void warn_of_separate_solves(std::string_view reason);

}  // namespace phistep::cli
