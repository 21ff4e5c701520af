#pragma once

#include <phistep/support/ranks.hpp>

#include <chrono>
#include <memory>
#include <optional>

// This and mpi_executor.hpp are the separate target phistep::mpi, built where MPI is found.
namespace phistep::studies {

/// MPI, from its start to its end. Use it on the main thread.
class MpiJob {
 public:
  MpiJob();
  MpiJob(const MpiJob&) = delete;
  MpiJob& operator=(const MpiJob&) = delete;
  /// Waits for the other ranks.
  ~MpiJob();

  /// They must not outlive this.
  detail::Ranks ranks() const { return detail::Ranks(*network_); }

  /// Each rank calls one of these two, once. They return the lowest rank that has failed, or 0.
  int meet_at_end() const;
  /// Returns nothing if some rank does not come in time. Only abort() may follow then.
  std::optional<int> meet_after_failure(std::chrono::seconds patience) const;

  /// Ends every rank.
  [[noreturn]] static void abort(int status);

 private:
  std::unique_ptr<detail::Network> network_;
};

}  // namespace phistep::studies
