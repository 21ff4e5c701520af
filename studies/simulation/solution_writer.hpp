#pragma once

#include <phistep/integrators/solve.hpp>
#include <phistep/problems/internal/model.hpp>
#include <phistep/support/files/atomic_file.hpp>

#include <filesystem>
#include <memory>
#include <span>

namespace phistep::studies {

/// Streams the snapshots of a run, in their order, into a file, which appears, whole, on commit().
class SolutionWriter {
 public:
  virtual ~SolutionWriter() = default;

  virtual void add(double time, std::span<const Complex> modes) = 0;
  virtual void commit() = 0;
};

/// Writes .npz if `path` ends so, and otherwise CSV. An .npz reaches a stream on commit() always.
std::unique_ptr<SolutionWriter> make_solution_writer(const std::filesystem::path& path,
                                                     const detail::Model& model,
                                                     const Options& options,
                                                     detail::Streaming streaming);

}  // namespace phistep::studies
