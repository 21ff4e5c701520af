#pragma once

#include <phistep/studies/parallel/executor.hpp>

#include <functional>
#include <memory>
#include <string>

// Built as the separate target phistep::mpi, where MPI is found.
namespace phistep::studies {

/// MPI, from its start to its end. Use it on the main thread.
class MpiJob {
 public:
  MpiJob();
  MpiJob(const MpiJob&) = delete;
  MpiJob& operator=(const MpiJob&) = delete;
  /// Waits for the other ranks.
  ~MpiJob();

  bool is_leader() const { return rank_ == 0; }
  int rank() const { return rank_; }
  int ranks() const { return ranks_; }
  unsigned ranks_on_this_machine() const { return ranks_here_; }

  /// Gives every rank the text of the lowest rank whose text is not empty, if there is one. No rank
  /// returns before all have called it.
  std::string first_nonempty(std::string text) const;

  /// Each rank runs one task at a time, and the leader also hands them out. A failure cannot be
  /// rethrown while other ranks and a task's thread are at work, so `end_job` is called in its
  /// catch block instead and must not return.
  std::unique_ptr<Executor> make_executor(std::function<void()> end_job) const;

  /// Ends every rank.
  [[noreturn]] static void abort(int status);

 private:
  int rank_ = 0;
  int ranks_ = 1;
  unsigned ranks_here_ = 1;
};

}  // namespace phistep::studies
