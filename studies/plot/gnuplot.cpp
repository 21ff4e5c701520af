#include <phistep/studies/plot/gnuplot.hpp>
#include <phistep/studies/plot/tool.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

namespace phistep::studies {
namespace {

struct GnuplotMissing : std::runtime_error {
  GnuplotMissing() : std::runtime_error(std::string(gnuplot_advice)) {}
};

/// The script with ARG1 for the data file, so that a path never has to be quoted.
std::string with_data_as_argument(std::string script) {
  const std::string name = fmt::format("'{}'", gnuplot_data_file);
  for (std::size_t at = 0; (at = script.find(name, at)) != std::string::npos;) {
    script.replace(at, name.size(), "ARG1");
  }
  return script;
}

/// The length of the printable UTF-8 character that starts `text`, or 0 if there is none.
std::size_t printable_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  if (byte(0) < 0x80) return byte(0) >= ' ' && byte(0) != 0x7f ? 1 : 0;
  if (byte(0) < 0xc2 || byte(0) > 0xf4) return 0;
  const std::size_t length = byte(0) < 0xe0 ? 2 : byte(0) < 0xf0 ? 3 : 4;
  for (std::size_t i = 1; i < length; ++i) {
    if (i >= text.size() || (byte(i) & 0xc0) != 0x80) return 0;
  }
  return length;
}

}  // namespace

std::optional<std::string> gnuplot_version() {
  try {
    return last_line(
        run_gnuplot("set print '-'\nprint sprintf('%.1f patchlevel %s', "
                    "GPVAL_VERSION, GPVAL_PATCHLEVEL)\n",
                    ""));
  } catch (const GnuplotMissing&) {
    return std::nullopt;
  }
}

std::string run_gnuplot(std::string_view script, std::string_view data) {
  // -d ignores the user's settings. Unless its input is named, gnuplot reads it a byte at a time.
  auto run = run_tool({"gnuplot", "-d", "-c", "/dev/fd/0", std::string(tool_file)},
                      with_data_as_argument(std::string(script)), data);
  if (!run) throw GnuplotMissing();
  if (!run->succeeded || run->output.empty()) {
    throw std::runtime_error("gnuplot failed: " + run->message);
  }
  return std::move(run->output);
}

std::string gnuplot_string(std::string_view text) {
  // gnuplot runs backquotes and expands @macros before it reads escapes, so octal ones are inert.
  // It would take a digit that follows an escape as part of it.
  constexpr std::string_view active = "\"'`\\@#";
  std::string literal = "\"";
  bool escaped = false;
  while (!text.empty()) {
    const std::size_t length = printable_length(text);
    const char first = text.front();
    escaped =
        active.find(first) != std::string_view::npos || (escaped && first >= '0' && first <= '9');
    if (escaped) {
      literal += fmt::format("\\{:03o}", static_cast<int>(first));
    } else {
      literal += length > 0 ? text.substr(0, length) : " ";
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return literal + '"';
}

}  // namespace phistep::studies
