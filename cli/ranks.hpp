#pragma once

#include <phistep/cli/command.hpp>
#include <phistep/problems/internal/model.hpp>

#include <span>
#include <string>
#include <string_view>
#include <vector>

// Ranks exchange only the numbers of tasks and their results, so they must agree on what the tasks
// are. Both checks do nothing in a process of its own.
namespace phistep::cli {

/// The command and, if it shares its runs, its options.
void require_same_arguments(const Host& host, const CommandLine& arguments);

/// By their content, wherever each rank has read them from.
void require_same_problems(const Host& host, std::span<const detail::Model> problems);

/// For sending to other ranks. It is never empty.
std::string encode_settings(const std::vector<studies::Setting>& settings);

/// The line that refuses the job if `settings` are not the leader's encoded ones; otherwise empty.
std::string rank_mismatch(std::string_view of_leader, const std::vector<studies::Setting>& settings,
                          int rank);

}  // namespace phistep::cli
