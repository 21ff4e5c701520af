#pragma once

#include <phistep/support/ranks.hpp>

namespace phistep::cli {

/// Makes a closed pipe, a file size limit and a closed standard stream ordinary write errors.
void report_write_failures();

/// From now on SIGINT and SIGTERM only ask to stop. One that follows a second or more after the
/// first ends the process at once.
void catch_stop_signals();
bool stop_requested();
/// Makes all ranks end alike, whichever of them got the signal.
void share_stop_signal(const detail::Ranks& ranks);

/// Ends the process by the signal that asked for the stop, so that a calling shell stops too.
[[noreturn]] void end_by_stop_signal();

}  // namespace phistep::cli
