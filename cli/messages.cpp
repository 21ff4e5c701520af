#include <phistep/cli/messages.hpp>
#include <phistep/studies/settings.hpp>
#include <phistep/support/files/atomic_file.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdio>

namespace phistep::cli {
namespace {

bool is_muted = false;

}  // namespace

void mute_messages(bool muted) {
  is_muted = muted;
}

void say(std::string_view line) {
  if (is_muted) return;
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

void describe_problem(const detail::Model& problem) {
  std::vector<std::string> fields;
  for (const auto& [name, kind] : problem.layout().fields) {
    fields.push_back(fmt::format("{} ({})", name, kind == FieldKind::real ? "real" : "complex"));
  }
  const std::string one =
      problem.grid().kind() == FieldKind::real ? "a real field" : "a complex field";
  say(fmt::format("{}: {} on {} points, t from {:.10g} to {:.10g}", problem.about.name,
                  fields.size() == 1 ? one : fmt::format("the fields {}", fmt::join(fields, ", ")),
                  studies::points_text(problem.grid()), problem.shown(problem.defaults.start),
                  problem.shown(problem.defaults.end)));
  for (const std::string& line : problem.about.lines) say("  " + line);

  for (const std::string& note : problem.notes()) say("  note: " + note);
}

}  // namespace phistep::cli
