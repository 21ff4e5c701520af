#pragma once

#include <phistep/integrators/internal/split_system.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace phistep::detail {

/// Throws the InputError that solve() would throw for these options, without computing anything.
void validate(const Options& options);

/// The number of steps that valid options ask for; 0 if they are adaptive.
std::size_t fixed_step_count(const Options& options);

/// The most memory that a Run takes, beside the arrays of its N, as its parts report it.
double run_bytes(const Options& options, const SystemShape& shape);

/// All that a run needs to go on bit for bit, given the same system, initial value and options.
/// Checkpoints store it, so a change here is a new version of their format.
struct RunState {
  std::uint64_t steps = 0;
  std::uint64_t rejected_steps = 0;
  std::uint64_t evaluations = 0;
  /// How many the observer has seen, the one at the start included.
  std::uint64_t snapshots_taken = 0;
  /// The fraction of the interval that is done.
  double progress = 0;
  /// Adaptive steps: the next step size and the longest accepted, as rungs of the ladder of sizes.
  std::int64_t rung = 0;
  std::int64_t longest_rung = 0;
  /// Equal steps: the step at which `auto` last changed the stabilizer, and the method began anew.
  std::uint64_t restart_step = 0;
  /// What `auto` has measured of N.
  std::vector<double> couplings;
  /// What the watch for the instability has seen.
  std::vector<double> watch;
  /// Stepper::memory().
  Vector memory;
};

/// Whether one step between these times sees all that N does in time. With `smooth`, N must also
/// have no jump or kink there.
using ForcingTest = std::function<bool(double from, double to, bool smooth)>;

/// What the library's own callers may set besides the Options.
struct RunTuning {
  /// Adaptive steps shrink until they pass it. Empty if nothing is known.
  ForcingTest resolves_forcing{};
  /// Multiplies every size that an adaptive step can have.
  double ladder_scale = 1;
  /// A run that checks another: it uses the threads of that one, keeps few weights, does not watch
  /// for the instability, and leaves it to the caller to give up.
  bool auxiliary = false;
  /// The unknown after the last of each field, so that each is judged by its own size. Or none.
  std::vector<std::size_t> field_ends{};
  /// -1 if messages are to give the time with the other sign.
  double time_sign = 1;
};

/// An evaluation that made something not finite of a finite solution.
struct Fault {
  double time = 0;
  Vector state;
};

/// The time loop behind solve(), for callers that show progress or save checkpoints.
/// Use it on one thread, the one that constructed it. On a system that ranks share, all of them
/// make the same calls, and every state is the part that the rank holds.
class Run {
 public:
  Run(SplitSystem system, Vector initial, const Options& options, Observer observer = {},
      RunTuning tuning = {});
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run();

  /// Takes at most `steps` steps. Returns false once the run has completed or failed.
  bool advance(std::size_t steps);
  /// Takes at most one step towards `time`, and none past it. Returns the solution once it is
  /// there. The observer must be empty.
  std::optional<Vector> approach(double time);
  /// `completed` until the run fails.
  Outcome outcome() const;
  /// The last of them, if the run has failed for it.
  std::optional<Fault> fault() const;
  std::size_t steps() const;
  std::size_t evaluations() const;
  /// The fraction of the interval that is done.
  double progress() const;
  /// The solution at the last step and its time. The span lasts until the next advance().
  std::span<const Complex> state() const;
  double time() const;
  /// The result so far. `stabilize` and its reason are known from construction on.
  Result result() const;

  RunState save() const;
  /// Call it before advance(). The observer then sees only the snapshots not yet taken.
  /// Throws InputError if `state` does not fit this run.
  void restore(const RunState& state);

 private:
  class Loop;
  std::unique_ptr<Loop> loop_;
};

/// The time of the snapshot numbered `index`, from 0 to options.snapshots.
double snapshot_time(const Options& options, std::size_t index);

}  // namespace phistep::detail
