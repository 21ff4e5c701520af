#include <phistep/cli/launcher.hpp>
#include <phistep/cli/ranks.hpp>
#include <phistep/studies/files/binary.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace phistep::cli {
namespace {

using studies::Setting;

std::vector<Setting> decode_settings(std::string_view bytes) {
  studies::Decoder fields(bytes);
  std::vector<Setting> settings(fields.count());
  for (Setting& setting : settings) {
    fields.get(setting.name);
    fields.get(setting.value);
  }
  return settings;
}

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

}  // namespace

void require_same_arguments(const Host& host, const CommandLine& arguments) {
  if (!host.require_same_on_all_ranks) return;
  const Command* const command = arguments.command;
  std::vector<Setting> settings{{"phistep's version", PHISTEP_VERSION},
                                {"the command", command != nullptr ? command->name : "help"}};
  if (command != nullptr && shares_runs(command->name, arguments.has("--sweep"))) {
    for (const Option& option : command->options) {
      // --jobs changes no result, and problems are compared once they are read.
      if (option.name == "--jobs" || option.name == "PROBLEM") continue;
      std::string values;
      for (const std::string& value : arguments.all(option.name)) {
        values += (values.empty() ? "" : ", ") + value;
      }
      settings.push_back({option.name, values});
    }
  }
  host.require_same_on_all_ranks(settings);
}

void require_same_problems(const Host& host, std::span<const detail::Model> problems) {
  if (!host.require_same_on_all_ranks) return;
  std::vector<Setting> settings;
  for (const detail::Model& problem : problems) {
    // The model comes last, because it also changes with what has a plainer name.
    for (const Setting& setting : studies::settings_of(problem, problem.defaults)) {
      if (setting.value == problem.fingerprint) continue;
      settings.push_back({name_in_problem(setting.name), setting.value});
    }
    settings.push_back({"the problem's definition or data", problem.fingerprint});
  }
  host.require_same_on_all_ranks(settings);
}

std::string encode_settings(const std::vector<Setting>& settings) {
  studies::Encoder fields;
  fields.put(std::uint64_t{settings.size()});
  for (const Setting& setting : settings) {
    fields.put(setting.name);
    fields.put(setting.value);
  }
  return fields.bytes();
}

std::string rank_mismatch(std::string_view of_leader, const std::vector<Setting>& settings,
                          int rank) {
  const std::vector<Setting> expected = decode_settings(of_leader);
  const auto [leader, own] = std::ranges::mismatch(
      expected, settings,
      [](const Setting& a, const Setting& b) { return a.name == b.name && a.value == b.value; });
  if (leader == expected.end() && own == settings.end()) return {};
  const Setting nothing{"nothing", ""};
  return fmt::format(
      "the MPI ranks were given different work: {}; give all ranks the same, or set "
      "PHISTEP_MPI=off to run independent copies",
      describe_mismatch(leader != expected.end() ? *leader : nothing,
                        own != settings.end() ? *own : nothing, rank));
}

}  // namespace phistep::cli
