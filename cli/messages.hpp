#pragma once

#include <phistep/problems/internal/model.hpp>
#include <phistep/studies/progress.hpp>

#include <string_view>

namespace phistep::cli {

/// One line on standard error. Control characters in users' text cannot break it.
void say(std::string_view line);
void warn(std::string_view line);
/// Why the command has not done its job.
void complain(std::string_view line);

/// While muted, the three above do nothing. It is for ranks that would repeat their leader.
void mute_messages(bool muted);

/// Data on standard output. Throws if it cannot be written.
void print(std::string_view text);

/// Says the problem's name, grid and interval, its split into L and N, and its notes.
void describe_problem(const detail::Model& problem);

using studies::counted;

}  // namespace phistep::cli
