#pragma once

#include <phistep/cli/command.hpp>
#include <phistep/cli/launcher.hpp>

#include <span>

namespace phistep::cli {

/// The program's name comes first. Failures are thrown, here and below.
CommandLine parse_command_line(std::span<char* const> words);
Exit run_command(const CommandLine& arguments, const Host& host);
/// Both, in a process of its own.
Exit run_command_line(std::span<char* const> words);

/// Whether launched tasks have anything to share. If it is a solve that they cannot, it warns.
bool should_start_mpi(std::span<char* const> words, const Launch& launch);

/// Runs a command line as one of several independent tasks. If another has its checkpoint, it waits
/// for its turn: failing would make the launcher kill the task that is computing.
Exit run_as_task(std::span<char* const> words);

/// In a catch block: prints the exception as one line and returns its exit status.
Exit report_failure();

/// All of main(): runs `program`, and turns what it throws into a line and an exit status.
int run_main(Exit (*program)(std::span<char* const> words), std::span<char* const> words);

}  // namespace phistep::cli
