#include <phistep/studies/plot/tool.hpp>
#include <phistep/support/files/temporary_file.hpp>
#include <phistep/support/platform.hpp>

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

namespace phistep::studies {
namespace {

std::string whole_text(const detail::File& file) {
  return file.read(0, file.size());
}

/// Runs it with `files` as its descriptors 0 to 3, and says whether it succeeded.
std::optional<bool> spawn(std::vector<std::string>& words,
                          const std::array<detail::File, 4>& files) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  int target = 0;
  for (const auto& file : files) {
    posix_spawn_file_actions_adddup2(&actions, file.descriptor(), target++);
  }
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
  pid_t child = 0;
  const int failure = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(),
                                   detail::platform::environment());
  posix_spawn_file_actions_destroy(&actions);
  if (failure == ENOENT || failure == EACCES) return {};
  if (failure != 0) {
    throw std::system_error(failure, std::generic_category(), "cannot run " + words[0]);
  }

  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) throw std::system_error(errno, std::generic_category(), "lost " + words[0]);
  }
  // POSIX lets posix_spawnp succeed although there is no such program; the status is then 127.
  if (WIFEXITED(status) && WEXITSTATUS(status) == 127 && files[2].size() == 0) return {};
  return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

}  // namespace

std::string last_line(std::string text) {
  text.erase(text.find_last_not_of(" \n") + 1);
  text.erase(0, text.rfind('\n') + 1);
  return text.erase(0, text.find_first_not_of(' '));
}

std::optional<ToolRun> run_tool(std::vector<std::string> arguments, std::string_view input,
                                std::optional<std::string_view> contents) {
  std::array<detail::File, 4> files;
  for (detail::File& file : files) file = detail::open_nameless_temporary();
  files[0].write(input);
  if (::lseek(files[0].descriptor(), 0, SEEK_SET) != 0) {
    detail::throw_file_error("read", files[0].name());
  }
  // The tool opens the file anew, perhaps often, and expects to be at its start.
  const auto reopened = detail::platform::reopening_path(3);
  std::optional<detail::TemporaryFile> named;
  const detail::File& file = reopened ? files[3] : named.emplace().file();
  file.write(contents.value_or(""));
  for (std::string& argument : arguments) {
    if (argument == tool_file) argument = reopened.value_or(file.name());
  }

  const std::optional<bool> succeeded = spawn(arguments, files);
  if (!succeeded) return {};
  const std::string message = last_line(whole_text(files[2]));
  return ToolRun{*succeeded, whole_text(contents ? files[1] : file),
                 message.empty() ? "it gave no cause" : message};
}

}  // namespace phistep::studies
