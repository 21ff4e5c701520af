#pragma once

// Formulas are not LaTeX. These functions recognize it, so that a refusal can give our spelling.

#include <string>
#include <string_view>

namespace phistep::detail::equations {

/// The letters at the start of `text`, which after a backslash would be the name of a command.
std::string_view latex_command(std::string_view text);

/// The command that `text` started with before TOML or Python turned its backslash and first
/// letter into a control character: "nu" for a line break and "u u_xx". Empty if there is none.
std::string escaped_latex_command(std::string_view text);

/// The message that refuses a command, such as "frac".
std::string latex_cause(std::string_view command);

}  // namespace phistep::detail::equations
