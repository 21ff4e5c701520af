#pragma once

#include <phistep/driver/internal/arguments.hpp>
#include <phistep/studies/parallel/executor.hpp>

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace phistep::cli {

// The command is a thin front end of the driver.
using namespace driver;

/// After `stopped` the process ends by the signal that asked for it.
enum class Exit { done = 0, failure = 1, bad_input = 2, blew_up = 3, inaccurate = 4, stopped };

/// Where a command runs: in a process of its own, or on one rank of an MPI job.
struct Host {
  /// Only their leader prints and writes files, and its exit status becomes that of all.
  detail::Ranks ranks{};
  std::function<std::unique_ptr<studies::Executor>(unsigned jobs)> make_executor =
      studies::make_thread_executor;
};

struct Command {
  std::string name;
  std::string summary;
  std::vector<Option> options;
  std::vector<std::string> examples;
  Exit (*run)(const Arguments&, const Host&) = nullptr;
};

struct CommandLine : Arguments {
  /// Null if only help or the version was asked for; `answer` then holds it.
  const Command* command = nullptr;
  std::string answer;
};

Command solve_command();
Command converge_command();
Command stability_command();
Command phi_command();
Command reproduce_command();
Command list_command();

}  // namespace phistep::cli
