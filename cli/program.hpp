#pragma once

#include <phistep/cli/command.hpp>
#include <phistep/cli/launcher.hpp>

#include <span>

namespace phistep::cli {

/// Runs a command line, the program's name first. Failures are thrown.
Exit run_command_line(std::span<char* const> words, const Host& host);

/// Runs a command line of `solve` as one of several tasks. If another has its checkpoint, it waits
/// for its turn: failing would make the launcher kill the task that is computing.
Exit solve_as_task(std::span<char* const> words, const Launch& launch);

/// In a catch block: prints the exception as one line and returns its exit status.
Exit report_failure();

/// All of main(): runs `program`, and turns what it throws into a line and an exit status.
int run_main(Exit (*program)(std::span<char* const> words), std::span<char* const> words);

}  // namespace phistep::cli
