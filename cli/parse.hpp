#pragma once

#include <phistep/cli/command.hpp>

#include <span>

namespace phistep::cli {

/// Throws InputError for an unknown, missing, empty or repeated option.
CommandLine parse_arguments(std::span<const Command> commands, std::span<char* const> words);

}  // namespace phistep::cli
