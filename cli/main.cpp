#include <phistep/cli/messages.hpp>
#include <phistep/cli/program.hpp>
#include <phistep/cli/signals.hpp>
#include <phistep/studies/files/file.hpp>

#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <stdexcept>
#include <string_view>

namespace phistep::cli {
namespace {

/// Whether Open MPI's mpirun, MPICH's, or srun with PMI or PMIx has started this as one of several.
bool is_mpi_rank() {
  const auto several = [](const char* variable) {
    const char* const value = std::getenv(variable);
    return value != nullptr && std::strtol(value, nullptr, 10) > 1;
  };
  return several("OMPI_COMM_WORLD_SIZE") || several("PMI_SIZE") ||
         (std::getenv("PMIX_RANK") != nullptr && several("SLURM_STEP_NUM_TASKS"));
}

/// Replaces this process by phistep-mpi, if the command has independent runs to share out.
void hand_over_to_mpi(std::span<char* const> words) {
  const std::string_view command = words.size() > 1 ? words[1] : "";
  if (command == "solve") warn("every rank runs its own solve; only --jobs makes one run faster");
  if (command != "converge" && command != "stability" && command != "reproduce") return;
  const auto program =
      std::filesystem::read_symlink("/proc/self/exe").replace_filename("phistep-mpi");
  ::execv(program.c_str(), words.data());
  if (errno != ENOENT) studies::throw_file_error("run", program);
  throw std::runtime_error(
      "this phistep was built without MPI; run it without mpirun, or install libopenmpi-dev and "
      "build it again");
}

}  // namespace
}  // namespace phistep::cli

int main(int argc, char** argv) {
  using namespace phistep::cli;
  report_write_failures();
  const std::span<char* const> words(argv, argc);
  try {
    if (is_mpi_rank()) hand_over_to_mpi(words);
    return static_cast<int>(run_command_line(words, Host{}));
  } catch (...) {
    return static_cast<int>(report_failure());
  }
}
