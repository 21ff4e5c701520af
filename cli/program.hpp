#pragma once

#include <phistep/cli/command.hpp>

#include <span>

namespace phistep::cli {

/// Runs a command line, the program's name first. Failures are thrown.
Exit run_command_line(std::span<char* const> words, const Host& host);

/// In a catch block: prints the exception as one line and returns its exit status.
Exit report_failure();

}  // namespace phistep::cli
