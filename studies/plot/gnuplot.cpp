#include <phistep/studies/plot/gnuplot.hpp>
#include <phistep/support/files/temporary_file.hpp>
#include <phistep/support/platform.hpp>

#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <stdexcept>
#include <system_error>

namespace phistep::studies {
namespace {

struct GnuplotMissing : std::runtime_error {
  GnuplotMissing() : std::runtime_error(std::string(gnuplot_advice)) {}
};

std::string whole_text(const detail::File& file) {
  return file.read(0, file.size());
}

/// The script with ARG1 for the data file, so that a path never has to be quoted.
std::string with_data_as_argument(std::string script) {
  const std::string name = fmt::format("'{}'", gnuplot_data_file);
  for (std::size_t at = 0; (at = script.find(name, at)) != std::string::npos;) {
    script.replace(at, name.size(), "ARG1");
  }
  return script;
}

/// Runs gnuplot with `files` as its descriptors 0 to 3, and says whether it succeeded.
bool spawn_gnuplot(const std::array<detail::File, 4>& files, std::string data_path) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  int target = 0;
  for (const auto& file : files) {
    posix_spawn_file_actions_adddup2(&actions, file.descriptor(), target++);
  }
  std::string program = "gnuplot";
  std::string ignore_user_settings = "-d";
  std::string call = "-c";
  // Unless it is named, gnuplot reads its input a byte at a time. It reads it once, in order.
  std::string script = "/dev/fd/0";
  const std::array<char*, 6> arguments{program.data(),   ignore_user_settings.data(),
                                       call.data(),      script.data(),
                                       data_path.data(), nullptr};
  pid_t child = 0;
  const int failure = posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(),
                                   detail::platform::environment());
  posix_spawn_file_actions_destroy(&actions);
  if (failure == ENOENT || failure == EACCES) throw GnuplotMissing();
  if (failure != 0) throw std::system_error(failure, std::generic_category(), "cannot run gnuplot");

  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) throw std::system_error(errno, std::generic_category(), "lost gnuplot");
  }
  // POSIX lets posix_spawnp succeed although there is no such program; the status is then 127.
  if (WIFEXITED(status) && WEXITSTATUS(status) == 127 && files[2].size() == 0) {
    throw GnuplotMissing();
  }
  return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

std::string last_line(std::string text) {
  text.erase(text.find_last_not_of(" \n") + 1);
  text.erase(0, text.rfind('\n') + 1);
  return text.erase(0, text.find_first_not_of(' '));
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
  std::array<detail::File, 4> files;
  for (detail::File& file : files) file = detail::open_nameless_temporary();
  files[0].write(with_data_as_argument(std::string(script)));
  if (::lseek(files[0].descriptor(), 0, SEEK_SET) != 0) {
    detail::throw_file_error("read", files[0].name());
  }
  // gnuplot opens the data anew for each image, and expects to be at its start.
  const auto reopened = detail::platform::reopening_path(3);
  std::optional<detail::TemporaryFile> named;
  const detail::File& data_file = reopened ? files[3] : named.emplace().file();
  data_file.write(data);

  const bool succeeded = spawn_gnuplot(files, reopened.value_or(data_file.name()));
  std::string output = whole_text(files[1]);
  if (!succeeded || output.empty()) {
    const std::string message = last_line(whole_text(files[2]));
    throw std::runtime_error("gnuplot failed: " + (message.empty() ? "it gave no cause" : message));
  }
  return output;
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
