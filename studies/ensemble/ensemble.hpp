#pragma once

#include <phistep/studies/convergence/run_store.hpp>
#include <phistep/studies/ensemble/member.hpp>

#include <functional>
#include <string>
#include <vector>

namespace phistep::studies {

/// One simulation for each value of a parameter.
struct Ensemble {
  std::string swept;
  std::vector<Member> members;
  /// Its checkpoint is the file of finished members.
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
  std::function<void(std::size_t member, const MemberResult&)> finished{};
  /// Asked often, on any thread. If it says yes, the ensemble ends without writing its files.
  std::function<bool()> interrupted{};
};

struct EnsembleReport {
  /// Without their snapshots; empty on all ranks but the leader.
  std::vector<MemberResult> members;
  /// How many came from the store.
  std::size_t reused = 0;
};

/// Runs the members that `store` lacks, and writes the files. `store` may be null, and must be on
/// all processes but the leader. Returns nothing if it was interrupted.
std::optional<EnsembleReport> run_ensemble(const Ensemble& ensemble, Executor& executor,
                                           RunStore* store, const EnsembleListener& listener = {});

/// Hands `take` every snapshot that was asked for, with NaN for those that a member did not reach.
void for_each_snapshot(const Member& member, const MemberResult& result,
                       const std::function<void(double t, std::span<const Complex> modes)>& take);

/// The statistics of all members as a JSON array.
std::string stats_json(std::span<const MemberResult> members);

}  // namespace phistep::studies
