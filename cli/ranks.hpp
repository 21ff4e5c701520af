#pragma once

#include <phistep/cli/command.hpp>
#include <phistep/problems/internal/model.hpp>

#include <span>
#include <string>

// Ranks exchange only numbers, so they must agree on what the work is. All of this is collective.
namespace phistep::cli {

/// How the command and its options differ between the ranks; empty if they do not. One solve must
/// also have the same folder and problem file.
std::string difference_of_ranks(const detail::Ranks& ranks, const CommandLine& arguments);

/// Throws InputError.
[[noreturn]] void refuse_different_work(const std::string& difference);

/// By their content, wherever each rank has read them from.
void require_same_problems(const detail::Ranks& ranks, std::span<const detail::Model> problems);

/// For ranks that pass each other arrays in the order of their vector lanes.
void require_same_instructions(const detail::Ranks& ranks);

}  // namespace phistep::cli
