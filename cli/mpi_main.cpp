// phistep-mpi: what phistep turns into under an MPI launcher.

#include <phistep/cli/program.hpp>
#include <phistep/cli/signals.hpp>
#include <phistep/studies/parallel/mpi_executor.hpp>

#include <chrono>
#include <thread>

int main(int argc, char** argv) {
  using namespace phistep::cli;
  using phistep::studies::MpiJob;
  report_write_failures();
  const MpiJob job;
  const auto end_job = [&job] {
    // Most errors strike every rank alike. Given a head start, the leader alone reports them.
    if (!job.is_leader()) std::this_thread::sleep_for(std::chrono::seconds(2));
    MpiJob::abort(static_cast<int>(report_failure()));
  };
  try {
    const Host host{job.is_leader(), job.ranks_on_this_machine(),
                    [&](unsigned /*jobs*/) { return job.make_executor(end_job); }};
    return static_cast<int>(run_command_line(std::span(argv, argc), host));
  } catch (...) {
    end_job();
  }
}
