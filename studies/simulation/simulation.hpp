#pragma once

#include <phistep/integrators/detail/run.hpp>
#include <phistep/problems/problem.hpp>
#include <phistep/studies/simulation/checkpoint.hpp>
#include <phistep/studies/simulation/drift.hpp>
#include <phistep/studies/simulation/frames.hpp>
#include <phistep/studies/simulation/solution_writer.hpp>

#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace phistep::studies {

/// What a simulation writes. An empty path asks for nothing.
struct SimulationFiles {
  std::filesystem::path output;
  std::filesystem::path stats;
  std::filesystem::path plot;
  std::filesystem::path checkpoint;
  /// Between checkpoints. Without it, the interval follows the length of the run.
  std::optional<double> checkpoint_seconds;
};

struct SimulationReport {
  Result result;
  /// How many were taken, the one at the start included.
  std::size_t snapshots = 0;
  /// Empty unless the run has completed.
  std::vector<Drift> drifts;
};

/// One run of a problem, with its files.
class Simulation {
 public:
  /// Refuses what cannot be done, the cheapest checks first; then precomputes, and resumes from the
  /// checkpoint if there is one.
  Simulation(Problem problem, Options options, SimulationFiles files);

  bool resumed() const { return resumed_; }
  Result result() const;

  /// Steps until the run completes or fails, or until `interrupted` says so. In that case it saves
  /// the checkpoint and returns nothing.
  std::optional<SimulationReport> run(const std::function<bool()>& interrupted);
  void write_files(const SimulationReport& report);

 private:
  double bytes_needed() const;
  void start_run();
  void resume(Checkpoint& checkpoint);
  void take(SampleKind kind, double time, std::span<const Complex> modes);
  void take_new(SampleKind kind, double time, std::span<const Complex> modes);
  bool advance(std::size_t steps);
  void save();

  Problem problem_;
  Options options_;
  SimulationFiles files_;
  Vector initial_;
  std::unique_ptr<Checkpoint> checkpoint_;
  std::unique_ptr<SolutionWriter> writer_;
  std::unique_ptr<Frames> frames_;
  std::unique_ptr<detail::Run> run_;
  /// 0 with adaptive steps.
  double total_steps_ = 0;
  std::size_t snapshots_ = 0;
  bool resumed_ = false;
  double earlier_seconds_ = 0;
};

}  // namespace phistep::studies
