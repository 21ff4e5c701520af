#include <phistep/cli/messages.hpp>
#include <phistep/studies/settings.hpp>
#include <phistep/support/files/atomic_file.hpp>

#include <fmt/format.h>

#include <cstdio>

namespace phistep::cli {

void say(std::string_view line) {
  std::string text(line);
  for (char& letter : text) {
    if (static_cast<unsigned char>(letter) < ' ') letter = ' ';
  }
  // A message that cannot be delivered is no reason to lose a run.
  std::fputs((text + '\n').c_str(), stderr);
}

void warn(std::string_view line) {
  say(fmt::format("warning: {}", line));
}

void complain(std::string_view line) {
  say(fmt::format("phistep: {}", line));
}

void print(std::string_view text) {
  detail::write_file(detail::standard_output, text);
}

void describe_problem(const Problem& problem) {
  say(fmt::format("{}: a {} field on {} points, t from {:.10g} to {:.10g}", problem.name,
                  problem.grid.kind() == FieldKind::real ? "real" : "complex",
                  studies::points_text(problem.grid), problem.defaults.start,
                  problem.defaults.end));
  say("  L u = " + problem.linear_text);
  say("  N   = " + problem.nonlinear_text);
}

void warn_about_problem(const Problem& problem) {
  if (!problem.warnings) return;
  for (const std::string& warning : problem.warnings()) warn(warning);
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace phistep::cli
