#pragma once

#include <map>
#include <string>
#include <vector>

namespace phistep::cli {

struct Command;

/// A command line, sorted by option but not yet interpreted.
struct Arguments {
  /// Null if only help or the version was asked for; `answer` then holds it.
  const Command* command = nullptr;
  std::string answer;
  /// By names such as "--steps" and "PROBLEM". Options that were not given are absent.
  std::map<std::string, std::vector<std::string>> values;

  bool has(const std::string& name) const { return values.contains(name); }
  /// Empty if the option was not given.
  std::string text(const std::string& name) const {
    return has(name) ? values.at(name).front() : "";
  }
  std::vector<std::string> all(const std::string& name) const {
    return has(name) ? values.at(name) : std::vector<std::string>{};
  }
};

}  // namespace phistep::cli
