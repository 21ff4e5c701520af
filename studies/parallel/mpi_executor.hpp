#pragma once

#include <phistep/studies/parallel/executor.hpp>
#include <phistep/studies/parallel/mpi_job.hpp>

#include <functional>
#include <memory>

namespace phistep::studies {

/// Each rank runs one task at a time, and the leader also hands them out. A failure cannot be
/// rethrown while other ranks and a task's thread are at work, so `end_job` is called in its catch
/// block instead and must not return.
std::unique_ptr<Executor> make_mpi_executor(const MpiJob& job, std::function<void()> end_job);

}  // namespace phistep::studies
