#include <phistep/cli/launcher.hpp>
#include <phistep/cli/messages.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

namespace phistep::cli {
namespace {

std::optional<Launch> read_launch(const char* size_variable, const char* rank_variable,
                                  bool offers_mpi) {
  const char* const size = std::getenv(size_variable);
  if (size == nullptr) return {};
  const std::string_view rank = environment_text(rank_variable);
  return Launch{std::strtol(size, nullptr, 10), rank.empty() || rank == "0", offers_mpi};
}

}  // namespace

std::string_view environment_text(const char* variable) {
  const char* const value = std::getenv(variable);
  return value != nullptr ? value : "";
}

bool mpi_is_off() {
  const std::string_view value = environment_text("PHISTEP_MPI");
  if (value == "off" || value == "OFF") return true;
  if (value.empty() || value == "on" || value == "ON") return false;
  throw InputError("PHISTEP_MPI must be on or off, not " + detail::quote(value));
}

std::optional<Launch> find_launch() {
  // Slurm comes last: the ranks of an mpirun within its job inherit its variables.
  auto launch = read_launch("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", true);
  if (!launch) launch = read_launch("PMI_SIZE", "PMI_RANK", true);
  if (!launch) {
    launch =
        read_launch("SLURM_STEP_NUM_TASKS", "SLURM_PROCID", !environment_text("PMIX_RANK").empty());
  }
  if (!launch || launch->tasks < 2 || mpi_is_off()) return {};
  return launch;
}

bool shares_runs(std::string_view command, bool sweeps) {
  return command == "converge" || command == "stability" || command == "reproduce" || sweeps;
}

bool shares_runs(std::span<char* const> words) {
  const auto is_sweep = [](std::string_view word) {
    return word == "--sweep" || word.starts_with("--sweep=");
  };
  return words.size() > 1 && shares_runs(words[1], std::ranges::any_of(words, is_sweep));
}

bool is_one_solve(std::span<char* const> words) {
  return words.size() > 1 && std::string_view(words[1]) == "solve" && !shares_runs(words);
}

void warn_of_second_start(const Launch& launch) {
  if (!launch.is_first_task) return;
  warn(fmt::format(
      "a launched task can start MPI only once, so each of these {} does the whole job; to share "
      "it, give this command an mpirun of its own, or set PHISTEP_MPI=off if they are meant to be "
      "independent",
      launch.tasks));
}

void warn_of_separate_solves(std::string_view reason) {
  warn(
      fmt::format("every rank runs its own solve, and needs files of its own, since {}; if that is "
                  "meant, set PHISTEP_MPI=off",
                  reason));
}

void warn_of_unconnected_tasks(const Launch& launch) {
  if (!launch.is_first_task) return;
  warn(fmt::format(
      "MPI does not connect these {} tasks, so each does the whole job; to share it use {}, or set "
      "PHISTEP_MPI=off if they are meant to be independent",
      launch.tasks,
      launch.offers_mpi ? "the launcher of the MPI that phistep was built with"
                        : "srun --mpi=pmix"));
}

}  // namespace phistep::cli
