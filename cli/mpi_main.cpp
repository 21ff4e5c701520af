// phistep-mpi: what phistep turns into under an MPI launcher.

#include <phistep/cli/launcher.hpp>
#include <phistep/cli/messages.hpp>
#include <phistep/cli/program.hpp>
#include <phistep/cli/ranks.hpp>
#include <phistep/cli/rendezvous.hpp>
#include <phistep/cli/signals.hpp>
#include <phistep/studies/parallel/mpi_executor.hpp>

#include <fmt/format.h>

#include <chrono>
#include <thread>

namespace phistep::cli {
namespace {

using studies::MpiJob;

/// Ends the job with the exception that is being handled.
[[noreturn]] void end_job(const MpiJob& job) {
  // Most errors strike every rank alike. Given a head start, the leader alone reports them.
  if (!job.ranks().is_leader()) std::this_thread::sleep_for(std::chrono::seconds(2));
  MpiJob::abort(static_cast<int>(report_failure()));
}

/// Every rank ends with one status, since a launched script may go on by it.
Exit status_of_rank(const MpiJob& job, int rank, Exit own) {
  job.ranks().broadcast(std::span(&own, 1), rank);
  return own;
}

/// Reports the exception that is being handled. Ends the job unless all ranks come to an end.
Exit fail_with_the_others(const MpiJob& job) {
  const bool leads = job.ranks().is_leader();
  Exit status = leads ? report_failure() : Exit::failure;
  const std::optional<int> first = job.meet_after_failure(std::chrono::seconds(leads ? 1 : 3));
  if (!leads && (!first || *first == job.ranks().rank())) status = report_failure();
  if (!first) MpiJob::abort(static_cast<int>(status));
  return status_of_rank(job, *first, status);
}

Exit run_as_rank(std::span<char* const> words, const std::optional<Launch>& launch) {
  std::string difference;
  bool is_first = true;
  {
    const MpiJob job;
    const Host host{job.ranks(), [&](unsigned /*jobs*/) {
                      return make_mpi_executor(job, [&] { end_job(job); });
                    }};
    // Under the launcher of another MPI, each task finds itself alone.
    if (launch && host.ranks.is_alone()) warn_of_unconnected_tasks(*launch);
    try {
      const CommandLine arguments = parse_command_line(words);
      difference = difference_of_ranks(host.ranks, arguments);
      if (difference.empty()) {
        const Exit own = run_command(arguments, host);
        const Exit status = status_of_rank(job, job.meet_at_end(), own);
        if (status == Exit::stopped) share_stop_signal(host.ranks);
        return status;
      }
      if (!is_one_solve(words)) refuse_different_work(difference);
    } catch (...) {
      if (is_one_solve(words)) return fail_with_the_others(job);
      end_job(job);
    }
    is_first = host.ranks.is_leader();
  }
  if (is_first) warn_of_separate_solves(difference);
  return run_as_task(words);
}

Exit run_mpi_program(std::span<char* const> words) {
  if (mpi_is_off()) return run_command_line(words);
  const std::optional<Launch> launch = find_launch();
  if (launch && !should_start_mpi(words, *launch)) return run_as_task(words);
  if (launch && has_started_mpi()) {
    warn_of_second_start(*launch);
    return run_as_task(words);
  }
  if (launch && is_one_solve(words) && !all_tasks_solve(*launch)) {
    warn_of_separate_solves(fmt::format(
        "not all tasks have begun this solve, or an earlier one: some task began a study instead, "
        "or was over {} s late (PHISTEP_MPI=on lifts that limit)",
        patience.count()));
    return run_as_task(words);
  }
  if (launch) note_start_of_mpi();
  return run_as_rank(words, launch);
}

}  // namespace
}  // namespace phistep::cli

int main(int argc, char** argv) {
  return phistep::cli::run_main(phistep::cli::run_mpi_program, std::span(argv, argc));
}
