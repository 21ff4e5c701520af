#include <phistep/tests/cli/process.hpp>
#include <phistep/tests/support/golden.hpp>

#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <stdexcept>
#include <thread>

namespace phistep::test {

Process::Process(const Scratch& folder, const std::string& line) {
  const std::string programs = std::filesystem::path(PHISTEP_COMMAND).parent_path();
  const std::string script =
      "PATH=$1:$PATH; cd \"$2\" && exec >\"$3/out\" 2>\"$3/err\" </dev/null\n" + line;
  id_ = ::fork();
  if (id_ < 0) throw std::runtime_error("cannot start a process");
  if (id_ > 0) return;
  ::setpgid(0, 0);
  ::execl("/bin/sh", "sh", "-c", script.c_str(), "sh", programs.c_str(), folder.path().c_str(),
          streams_.path().c_str(), nullptr);
  std::_Exit(127);
}

Process::~Process() {
  if (has_ended()) return;
  ::kill(-id_, SIGKILL);
  ::kill(id_, SIGKILL);
  ::waitpid(id_, nullptr, 0);
}

bool Process::has_ended() {
  int status = 0;
  if (status_ < 0 && ::waitpid(id_, &status, WNOHANG) == id_) {
    status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return status_ >= 0;
}

bool Process::runs_until(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(3);
  while (!has_ended()) {
    if (condition()) return true;
    if (std::chrono::steady_clock::now() > deadline) throw std::runtime_error("a process hangs");
    std::this_thread::sleep_for(std::chrono::microseconds(500));
  }
  return false;
}

void Process::signal(int number) const {
  if (status_ < 0) ::kill(id_, number);
}

Ending Process::wait() {
  runs_until([] { return false; });
  return {status_, text_if_any(streams_ / "out"), text_if_any(streams_ / "err")};
}

Ending shell(const Scratch& folder, const std::string& line) {
  return Process(folder, line).wait();
}

Ending succeed(const Scratch& folder, const std::string& arguments) {
  Ending ending = shell(folder, "exec phistep " + arguments);
  if (ending.status != 0) {
    throw std::runtime_error("phistep " + arguments + " failed: " + ending.err);
  }
  return ending;
}

std::string with_numpy(const Scratch& folder, const std::string& program) {
  const Scratch source;
  // NumPy 2 would print the type of each number in a list.
  const std::string path = source.write(
      "program.py",
      "import numpy as np\nif np.__version__ >= '2': np.set_printoptions(legacy='1.25')\n" +
          program);
  // The python3 on the PATH may be a private one that lacks the system's NumPy.
  Ending ending = shell(folder, "/usr/bin/python3 '" + path + "'");
  if (ending.status != 0) ending = shell(folder, "python3 '" + path + "'");
  return ending.status == 0 ? ending.out : ending.err;
}

std::vector<std::string> files_in(const Scratch& folder) {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(folder.path())) {
    names.push_back(entry.path().filename());
  }
  std::sort(names.begin(), names.end());
  return names;
}

std::string text_if_any(const std::string& path) {
  try {
    return read_text(path);
  } catch (const std::runtime_error&) {
    return {};
  }
}

std::string without_seconds(const std::string& table) {
  std::string text;
  for (const Row& row : parse_rows(table)) {
    for (const auto& [column, cell] : row.cells) text += column == "seconds" ? "" : cell + ' ';
    text += '\n';
  }
  return text;
}

}  // namespace phistep::test
