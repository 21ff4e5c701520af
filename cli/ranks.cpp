#include <phistep/cli/launcher.hpp>
#include <phistep/cli/ranks.hpp>
#include <phistep/studies/settings.hpp>
#include <phistep/support/simd/instruction_set.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace phistep::cli {
namespace {

using studies::Setting;

/// A long value is shown from near `difference`, since quote() cuts off its end.
std::string excerpt(const std::string& value, std::size_t difference) {
  constexpr std::size_t context = 24;
  if (value.empty()) return "not given";
  if (difference <= context) return detail::quote(value);
  const std::size_t word = value.find(' ', difference - context);
  return detail::quote("..." + value.substr(word < difference ? word : difference - context));
}

std::string describe_mismatch(const Setting& leader, const Setting& own, int rank) {
  if (leader.name != own.name) {
    return fmt::format("rank 0 has {} where rank {} has {}", leader.name, rank, own.name);
  }
  const std::size_t difference =
      std::ranges::mismatch(leader.value, own.value).in1 - leader.value.begin();
  return fmt::format("{} is {} on rank 0 and {} on rank {}", own.name,
                     excerpt(leader.value, difference), excerpt(own.value, difference), rank);
}

/// The settings of a problem are named after the options that would change them.
std::string name_in_problem(std::string_view name) {
  if (name.starts_with("--set ")) return fmt::format("the problem's parameter {}", name.substr(6));
  return fmt::format("the problem's '{}'", name.substr(name.find_first_not_of('-')));
}

/// Describes how the lowest rank whose settings are not the leader's differs; empty if none does.
std::string first_mismatch(const detail::Ranks& ranks, const std::vector<Setting>& settings) {
  std::vector<Setting> expected;
  studies::Decoder(ranks.first_nonempty(studies::Encoder().put(settings).bytes())).get(expected);
  const auto [leader, own] = std::ranges::mismatch(expected, settings);
  const Setting nothing{"nothing", ""};
  return ranks.first_nonempty(leader == expected.end() && own == settings.end()
                                  ? ""
                                  : describe_mismatch(leader != expected.end() ? *leader : nothing,
                                                      own != settings.end() ? *own : nothing,
                                                      ranks.rank()));
}

}  // namespace

std::string difference_of_ranks(const detail::Ranks& ranks, const CommandLine& arguments) {
  const Command* const command = arguments.command;
  std::vector<Setting> settings{{"phistep's version", PHISTEP_VERSION},
                                {"the command", command != nullptr ? command->name : "help"}};
  if (command == nullptr) return first_mismatch(ranks, settings);
  const bool is_study = shares_runs(command->name, arguments.has("--sweep"));
  if (!is_study && command->name != "solve") return first_mismatch(ranks, settings);
  for (const Option& option : command->options) {
    // --jobs changes no result, and a study's problems are compared once they are read.
    if (option.name == "--jobs" || (is_study && option.name == "PROBLEM")) continue;
    settings.push_back(
        {option.name, fmt::format("{}", fmt::join(arguments.all(option.name), ", "))});
  }
  if (!is_study) {
    settings.push_back({"the working folder", std::filesystem::current_path().string()});
    settings.push_back({"the problem file", detail::problem_text(arguments.text("PROBLEM"))});
  }
  return first_mismatch(ranks, settings);
}

void refuse_different_work(const std::string& difference) {
  throw InputError(
      fmt::format("the MPI ranks were given different work: {}; give all ranks the same, or set "
                  "PHISTEP_MPI=off to run independent copies",
                  difference));
}

void require_same_problems(const detail::Ranks& ranks, std::span<const detail::Model> problems) {
  if (ranks.is_alone()) return;
  std::vector<Setting> settings;
  for (const detail::Model& problem : problems) {
    // The model comes last, because it also changes with what has a plainer name.
    for (const Setting& setting : studies::settings_of(problem, problem.defaults)) {
      if (setting.value == problem.about.fingerprint) continue;
      settings.push_back({name_in_problem(setting.name), setting.value});
    }
    settings.push_back({"the problem's definition or data", problem.about.fingerprint});
  }
  const std::string difference = first_mismatch(ranks, settings);
  if (!difference.empty()) refuse_different_work(difference);
}

void require_same_instructions(const detail::Ranks& ranks) {
  if (ranks.min(detail::instruction_set()) == ranks.max(detail::instruction_set())) return;
  throw InputError(
      "the ranks' processors have different vector instructions; set PHISTEP_SIMD to a set that "
      "all have, such as avx2");
}

}  // namespace phistep::cli
