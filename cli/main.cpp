#include <phistep/cli/launcher.hpp>
#include <phistep/cli/program.hpp>
#include <phistep/support/files/file.hpp>
#include <phistep/support/platform.hpp>

#include <unistd.h>

#include <filesystem>
#include <stdexcept>

namespace phistep::cli {
namespace {

/// Replaces this process by phistep-mpi. Returns if there is none.
void hand_over_to_mpi(std::span<char* const> words) {
  std::filesystem::path program = detail::platform::executable_path(words[0]);
  if (program.empty()) throw std::runtime_error("cannot find phistep-mpi; run phistep by its path");
  program.replace_filename("phistep-mpi");
  ::execv(program.c_str(), words.data());
  if (errno != ENOENT) detail::throw_file_error("run", program);
}

Exit run_program(std::span<char* const> words) {
  const std::optional<Launch> launch = find_launch();
  if (!launch) return run_command_line(words);
  if (!should_start_mpi(words, *launch)) return run_as_task(words);
  if (!launch->offers_mpi) {
    warn_of_unconnected_tasks(*launch);
    return run_as_task(words);
  }
  hand_over_to_mpi(words);
  if (is_one_solve(words)) {
    if (launch->is_first_task) warn_of_separate_solves("this phistep was built without MPI");
    return run_as_task(words);
  }
  throw std::runtime_error(
      "this phistep was built without MPI; run it without mpirun, set PHISTEP_MPI=off to run "
      "independent copies, or install libopenmpi-dev and build it again");
}

}  // namespace
}  // namespace phistep::cli

int main(int argc, char** argv) {
  return phistep::cli::run_main(phistep::cli::run_program, std::span(argv, argc));
}
