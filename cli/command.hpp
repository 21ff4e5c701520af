#pragma once

#include <phistep/cli/arguments.hpp>
#include <phistep/studies/parallel/executor.hpp>
#include <phistep/studies/settings.hpp>

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace phistep::cli {

enum class Exit { done = 0, failure = 1, bad_input = 2, blew_up = 3, inaccurate = 4 };

/// Where a command runs: in a process of its own, or on one rank of an MPI job.
struct Host {
  /// Only the leader prints and writes files.
  bool leader = true;
  /// How many share this machine's memory.
  unsigned processes_here = 1;
  std::function<std::unique_ptr<studies::Executor>(unsigned jobs)> make_executor =
      studies::make_thread_executor;
  /// Waits for all ranks, and throws InputError on all unless they have passed the same settings.
  /// Empty in a process of its own.
  std::function<void(const std::vector<studies::Setting>&)> require_same_on_all_ranks{};
};

enum class Use { optional, required, repeatable };

struct Option {
  /// Like "--steps", or like "PROBLEM" for an argument known by its position.
  std::string name;
  /// What help shows for the value.
  std::string value;
  std::string help;
  Use use = Use::optional;
};

struct Command {
  std::string name;
  std::string summary;
  std::vector<Option> options;
  std::vector<std::string> examples;
  Exit (*run)(const Arguments&, const Host&) = nullptr;
};

Command solve_command();
Command converge_command();
Command stability_command();
Command phi_command();
Command reproduce_command();
Command list_command();

}  // namespace phistep::cli
