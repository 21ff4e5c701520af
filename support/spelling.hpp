#pragma once

#include <string>
#include <string_view>

namespace phistep::detail {

/// Names an option in a message the way the user gives it: as a flag of the command, or as a
/// keyword of Python.
struct Spelling {
  bool as_keywords = false;

  /// `--checkpoint-every`, or `checkpoint_every`.
  std::string operator()(std::string_view flag) const;
  /// `--method erk4`, or `method="erk4"`.
  std::string operator()(std::string_view flag, const std::string& value) const;
};

}  // namespace phistep::detail
