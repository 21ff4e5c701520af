#pragma once

#include <phistep/integrators/checking/errors.hpp>
#include <phistep/integrators/checking/variants.hpp>

#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

namespace phistep::detail {

struct CheckSettings {
  /// The error above which the result is spoiled.
  double allowed = spoiling_error;
  /// Whether two of the discretization's systems may be evaluated at the same time.
  bool concurrent = false;
  /// A run that the model puts below this many seconds is checked with no regard to cost.
  double cheap_seconds = 0.1;
};

/// The solution of the run under check at one of its steps.
struct Sample {
  double time = 0;
  Vector state;
  /// 1 if the companion is compared with this sample; 0 if the sample serves only later trials.
  std::uint64_t common = 1;
};

/// What is known of a run once its companion has followed it.
struct Record {
  /// The gaps between the run and the companion, and between the run and the exact solution.
  std::vector<Gap> gaps;
  std::vector<Gap> exact_gaps;
  /// As many samples as memory allows, evenly spread, and the first that seemed spoiled.
  std::vector<Sample> kept;
  /// What the check has cost.
  std::uint64_t evaluations = 0;
  double seconds = 0;
};

/// Checkpoints store it, so a change here is a new version of their format.
struct CompanionState {
  Record record;
  /// The samples that the companion has yet to reach.
  std::vector<Sample> pending;
  std::uint64_t samples_seen = 0;
  /// 0 once it has failed or has seen the run spoiled beyond doubt.
  std::uint64_t following = 1;
  RunState run;
};

/// A second, cheaper run that follows the one under check. It has longer steps, lacks the highest
/// modes and rounds differently, so every source of error is somewhat larger in it, and the
/// difference of the two shows them all. It needs no more time or memory than the run itself.
class Companion {
 public:
  /// `shares_arrays` as for Discretization::system(). The run is `cheap` as in CheckSettings.
  Companion(Discretization& space, const RunOptions& options, double allowed, bool cheap,
            bool shares_arrays);

  void add(Sample sample) { pending_.push_back(std::move(sample)); }
  bool is_behind() const { return !pending_.empty(); }
  /// Takes at most `steps` steps towards the samples it was given.
  void follow(std::size_t steps);
  /// Ends the companion's run.
  Record take_record();

  CompanionState save();
  void restore(CompanionState state);

 private:
  Run& run();
  void stop();
  void note(Sample sample, std::optional<Vector> own);

  Discretization& space_;
  RunOptions options_;
  Variant variant_;
  double allowed_;
  bool shares_arrays_;
  double weight_;
  /// How many samples there is room for, and one in how many meets the exact solution.
  std::size_t capacity_;
  std::size_t exact_stride_;

  std::unique_ptr<Run> run_;
  bool following_ = true;
  std::deque<Sample> pending_;
  std::uint64_t samples_seen_ = 0;
  Record record_;
};

}  // namespace phistep::detail
