#pragma once

#include <phistep/studies/experiment.hpp>
#include <phistep/studies/files/journal.hpp>

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace phistep::studies {

/// Computes the runs of a study or a sweep side by side. A run is computed once, however often it
/// is asked for, and not at all if the file of finished runs has it. All ranks make the same calls.
class RunPool {
 public:
  /// The runs ask `is_interrupted` often, on any thread, and throw Interrupted if it says yes.
  explicit RunPool(std::unique_ptr<Executor> workers, std::function<bool()> is_interrupted = {})
      : executor(std::move(workers)), interrupted(std::move(is_interrupted)) {}

  /// Keeps finished runs in this file, on the leader only; docs/long-runs.md gives the format.
  /// Reads the file if it exists, and drops a record that a kill has cut short.
  void use_file(const std::filesystem::path& path);
  /// Empties the file of finished runs. An empty file is removed when the pool is destroyed.
  void discard_file();

  /// The next compute() fills in the results of these two requests, and `problem` must last until
  /// then. A run that has completed has one snapshot: the end.
  const Trajectory& request(const detail::Model& problem, const detail::RunOptions& options);
  /// What rounding and the grid do to a run whose steps are accurate to `error`.
  const detail::Sensitivity& request_sensitivity(const detail::Model& problem,
                                                 const detail::RunOptions& options, double error);

  using Delivery = std::function<void(Payload)>;
  /// Delivers the result that the file has under `key`, which must say exactly what is run, and
  /// returns true. If there is none, the next compute() runs `task` and delivers its result.
  bool load_or_queue(std::string key, Task task, Delivery deliver);
  void compute();

  std::unique_ptr<Executor> executor;
  std::function<bool()> interrupted;
  /// How many runs came from the file.
  std::size_t reused = 0;

 private:
  void stop_if_interrupted() const;

  std::optional<Journal> journal_;
  /// Where each run is in the file. Runs are read on demand, as a sweep may not fit in memory.
  std::map<std::string, detail::Stretch> records_;
  std::map<std::string, Trajectory> runs_;
  std::map<std::string, detail::Sensitivity> sensitivities_;
  std::vector<std::pair<std::string, Delivery>> waiting_;
  std::vector<Task> waiting_tasks_;
};

}  // namespace phistep::studies
