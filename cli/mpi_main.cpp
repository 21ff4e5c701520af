// phistep-mpi: what phistep turns into under an MPI launcher.

#include <phistep/cli/launcher.hpp>
#include <phistep/cli/program.hpp>
#include <phistep/cli/ranks.hpp>
#include <phistep/studies/parallel/mpi_executor.hpp>

#include <chrono>
#include <thread>

namespace phistep::cli {
namespace {

using studies::MpiJob;

void require_same_settings(const MpiJob& job, const std::vector<studies::Setting>& settings) {
  const std::string of_leader = job.first_nonempty(encode_settings(settings));
  const std::string refusal = job.first_nonempty(rank_mismatch(of_leader, settings, job.rank()));
  if (!refusal.empty()) throw InputError(refusal);
}

Exit run_as_rank(std::span<char* const> words, const std::optional<Launch>& launch) {
  const MpiJob job;
  // Under the launcher of another MPI, each task finds itself alone.
  if (launch && job.ranks() == 1) warn_of_unconnected_tasks(*launch);
  const auto end_job = [&job] {
    // Most errors strike every rank alike. Given a head start, the leader alone reports them.
    if (!job.is_leader()) std::this_thread::sleep_for(std::chrono::seconds(2));
    MpiJob::abort(static_cast<int>(report_failure()));
  };
  try {
    const Host host{job.is_leader(), job.ranks_on_this_machine(),
                    [&](unsigned /*jobs*/) { return job.make_executor(end_job); },
                    [&](const auto& settings) { require_same_settings(job, settings); }};
    return run_command_line(words, host);
  } catch (...) {
    end_job();
    throw;
  }
}

Exit run_mpi_program(std::span<char* const> words) {
  if (mpi_is_off()) return run_command_line(words, Host{});
  const std::optional<Launch> launch = find_launch();
  const std::string_view command = words.size() > 1 ? words[1] : "";
  if (launch && command == "solve" && !shares_runs(words)) return solve_as_task(words, *launch);
  return run_as_rank(words, launch);
}

}  // namespace
}  // namespace phistep::cli

int main(int argc, char** argv) {
  return phistep::cli::run_main(phistep::cli::run_mpi_program, std::span(argv, argc));
}
