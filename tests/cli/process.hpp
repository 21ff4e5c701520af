#pragma once

#include <phistep/tests/support/scratch.hpp>

#include <sys/types.h>

#include <functional>
#include <string>
#include <vector>

namespace phistep::test {

/// How a process has ended.
struct Ending {
  /// As a shell gives it: 128 plus the signal, if one ended it.
  int status = 0;
  std::string out;
  std::string err;
};

/// A line of `sh` running in a folder, with the program under test first on the PATH.
class Process {
 public:
  Process(const Scratch& folder, const std::string& line);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  /// Kills what is still running.
  ~Process();

  /// Waits until `condition` holds. Returns false if the process ends first.
  bool runs_until(const std::function<bool()>& condition);
  /// Goes to the shell, so begin the line with `exec`.
  void signal(int number) const;
  Ending wait();

 private:
  bool has_ended();

  Scratch streams_;
  pid_t id_ = -1;
  int status_ = -1;
};

Ending shell(const Scratch& folder, const std::string& line);
/// `phistep` with these arguments, which must succeed.
Ending succeed(const Scratch& folder, const std::string& arguments);
/// What a Python program prints. It finds NumPy imported as `np`.
std::string with_numpy(const Scratch& folder, const std::string& program);

/// Sorted, hidden ones included.
std::vector<std::string> files_in(const Scratch& folder);
/// Empty if there is no such file.
std::string text_if_any(const std::string& path);
/// A table of `converge` without the one column that differs between runs.
std::string without_seconds(const std::string& table);

}  // namespace phistep::test
