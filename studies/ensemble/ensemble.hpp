#pragma once

#include <phistep/studies/convergence/run_store.hpp>
#include <phistep/studies/simulation/simulation.hpp>

#include <functional>
#include <string>
#include <vector>

namespace phistep::studies {

/// One simulation, as it is asked for.
struct Member {
  detail::Model model;
  detail::RunOptions options;
  Goal goal;
};

/// One simulation for each value of a parameter.
struct Ensemble {
  std::string swept;
  std::vector<Member> members;
  /// `checkpoint` is the file of finished members.
  SimulationFiles files;

  MemberValues sweep() const;
  /// Like "seed = 3".
  std::string label(std::size_t member) const;
};

/// Throws InputError unless the members fit into one file, and one at a time into `bytes`. Returns
/// how many can run at once.
std::size_t check_ensemble(const Ensemble& ensemble, double bytes);

struct EnsembleListener {
  /// Hears of each member in order, on the leader. The snapshots are dropped afterwards.
  std::function<void(std::size_t member, const SimulationResult&)> finished{};
  /// Asked often, on any thread. If it says yes, the ensemble ends without writing its files.
  std::function<bool()> interrupted{};
};

struct EnsembleReport {
  /// The results without their snapshots; empty on all ranks but the leader.
  std::vector<SimulationResult> members;
  /// How many results came from the store.
  std::size_t reused = 0;

  /// A list with the statistics of each member.
  Statistics stats() const;
};

/// Runs the members that `store` lacks, and writes the files. `store` may be null, and must be on
/// all processes but the leader. Returns nothing if it was interrupted.
std::optional<EnsembleReport> run_ensemble(const Ensemble& ensemble, Executor& executor,
                                           RunStore* store, const EnsembleListener& listener = {});

/// Hands `take` every snapshot that was asked for, with NaN for those that a member did not reach.
void for_each_snapshot(const Member& member, const SimulationResult& result,
                       const std::function<void(double t, std::span<const Complex> modes)>& take);

}  // namespace phistep::studies
