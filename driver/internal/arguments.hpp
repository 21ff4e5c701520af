#pragma once

#include <phistep/problems/internal/model.hpp>

#include <map>
#include <string>
#include <vector>

namespace phistep::driver {

/// The options of a command, sorted but not yet interpreted.
struct Arguments {
  /// By names such as "--steps" and "PROBLEM". Options that were not given are absent.
  std::map<std::string, std::vector<std::string>> values;
  detail::Replacements replacements{};
  /// Those that are to share the grid.
  detail::Ranks ranks{};

  bool has(const std::string& name) const { return values.contains(name); }
  /// Empty if the option was not given.
  std::string text(const std::string& name) const {
    return has(name) ? values.at(name).front() : "";
  }
  std::vector<std::string> all(const std::string& name) const {
    return has(name) ? values.at(name) : std::vector<std::string>{};
  }
};

enum class Use { optional, required, repeatable };

struct Option {
  /// Like "--steps", or like "PROBLEM" for an argument known by its position.
  std::string name;
  /// What help shows for the value.
  std::string value;
  std::string help;
  Use use = Use::optional;
};

}  // namespace phistep::driver
