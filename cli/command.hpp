#pragma once

#include <phistep/driver/internal/running.hpp>

#include <map>
#include <string>
#include <vector>

namespace phistep::cli {

// The command is a thin front end of the driver.
using namespace driver;

/// After `stopped` the process ends by the signal that asked for it.
enum class Exit { done = 0, failure = 1, bad_input = 2, blew_up = 3, inaccurate = 4, stopped };

struct CommandLine;

struct Command {
  std::string name;
  std::string summary;
  std::vector<Option> options;
  std::vector<std::string> examples;
  Exit (*run)(const CommandLine&, const Host&) = nullptr;
};

struct CommandLine {
  /// Null if only help or the version was asked for; `answer` then holds it.
  const Command* command = nullptr;
  std::string answer;
  /// By names such as "--steps" and "PROBLEM". Options that were not given are absent.
  std::map<std::string, std::vector<std::string>> values{};

  bool has(const std::string& name) const { return values.contains(name); }
  /// Empty if the option was not given.
  std::string text(const std::string& name) const {
    return has(name) ? values.at(name).front() : "";
  }
  std::vector<std::string> all(const std::string& name) const {
    return has(name) ? values.at(name) : std::vector<std::string>{};
  }
  /// Reads the options that belong to a request.
  TypedRequest request() const;
};

/// Throws InputError for an unknown, missing, empty or repeated option.
CommandLine parse_arguments(std::span<const Command> commands, std::span<char* const> words);

/// `solve --sweep`.
Exit sweep(const TypedRequest& request, Host host);

Command solve_command();
Command converge_command();
Command method_command();
Command stability_command();
Command phi_command();
Command reproduce_command();
Command list_command();

}  // namespace phistep::cli
