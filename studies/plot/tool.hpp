#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace phistep::studies {

/// An argument that run_tool() replaces by the path of a file, which the tool may read or write.
inline constexpr std::string_view tool_file = "<file>";

struct ToolRun {
  bool succeeded;
  /// Its standard output or, if it is to write the file, that.
  std::string output;
  /// The last line of its standard error.
  std::string message;
};

/// Runs a program from the PATH, with `input` on its standard input. The file holds `contents`; if
/// there are none, the tool is to write it. No shell is involved, and on Linux no named file.
/// Returns nothing if there is no such program.
std::optional<ToolRun> run_tool(std::vector<std::string> arguments, std::string_view input,
                                std::optional<std::string_view> contents);

std::string last_line(std::string text);

}  // namespace phistep::studies
