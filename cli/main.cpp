#include <phistep/cli/launcher.hpp>
#include <phistep/cli/program.hpp>
#include <phistep/support/files/file.hpp>
#include <phistep/support/platform.hpp>

#include <unistd.h>

#include <filesystem>
#include <stdexcept>
#include <string_view>

namespace phistep::cli {
namespace {

/// Replaces this process by phistep-mpi.
[[noreturn]] void hand_over_to_mpi(std::span<char* const> words) {
  std::filesystem::path program = detail::platform::executable_path(words[0]);
  if (program.empty()) throw std::runtime_error("cannot find phistep-mpi; run phistep by its path");
  program.replace_filename("phistep-mpi");
  ::execv(program.c_str(), words.data());
  if (errno != ENOENT) detail::throw_file_error("run", program);
  throw std::runtime_error(
      "this phistep was built without MPI; run it without mpirun, set PHISTEP_MPI=off to run "
      "independent copies, or install libopenmpi-dev and build it again");
}

Exit run_program(std::span<char* const> words) {
  if (const std::optional<Launch> launch = find_launch()) {
    const std::string_view command = words.size() > 1 ? words[1] : "";
    if (command == "solve" && !shares_runs(words)) return solve_as_task(words, *launch);
    if (shares_runs(words)) {
      if (launch->offers_mpi) hand_over_to_mpi(words);
      warn_of_unconnected_tasks(*launch);
    }
  }
  return run_command_line(words, Host{});
}

}  // namespace
}  // namespace phistep::cli

int main(int argc, char** argv) {
  return phistep::cli::run_main(phistep::cli::run_program, std::span(argv, argc));
}
