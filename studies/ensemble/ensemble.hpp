#pragma once

#include <phistep/studies/run_pool.hpp>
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

/// Hears of each member in order, on the leader. The member's snapshots are dropped afterwards.
using MemberListener = std::function<void(std::size_t member, const SimulationResult&)>;

struct EnsembleReport {
  /// The results without their snapshots; empty on all ranks but the leader.
  std::vector<SimulationResult> members;
  /// How many results came from the file of finished members.
  std::size_t reused = 0;

  /// A list with the statistics of each member.
  Statistics stats() const;
};

/// Runs the members and writes the files.
EnsembleReport run_ensemble(const Ensemble& ensemble, RunPool& pool,
                            const MemberListener& finished);

/// Hands `take` every snapshot that was asked for, with NaN for those that a member did not reach.
void for_each_snapshot(const Member& member, const SimulationResult& result,
                       const std::function<void(double t, std::span<const Complex> modes)>& take);

}  // namespace phistep::studies
