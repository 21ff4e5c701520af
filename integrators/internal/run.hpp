#pragma once

#include <phistep/integrators/internal/run_options.hpp>
#include <phistep/integrators/internal/split_system.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace phistep::detail {

/// The most memory that a Run takes, not counting the work arrays of N.
double run_bytes(const RunOptions& options, const SystemShape& shape);

/// All that a run needs to go on bit for bit, given the same system, initial value and options.
/// Checkpoints store it, so a change here is a new version of their format.
struct RunState {
  std::uint64_t steps = 0;
  std::uint64_t rejected_steps = 0;
  std::uint64_t evaluations = 0;
  /// Includes the snapshot at the start.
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

/// What the library's own callers may set besides the options.
struct RunTuning {
  /// Adaptive steps shrink until they pass this test. Empty if N is not known to depend on t.
  ForcingTest resolves_forcing{};
  /// Multiplies every size that an adaptive step can have.
  double ladder_scale = 1;
  /// Marks a run of the error check. It borrows the threads of the checked run, caches few weights,
  /// does not watch for the instability, and never gives up on its own.
  bool auxiliary = false;
  /// -1 if messages are to give the time with the other sign.
  double time_sign = 1;
};

/// A time and a finite state at which N was not finite.
struct Fault {
  double time = 0;
  Vector state;
};

/// The public Result, with what the library's own callers need besides.
struct RunResult : Result {
  /// The stabilizer that Result::stabilize names.
  Stabilizer stabilizer{"none"};
  /// Set if the run has failed because N was not finite.
  std::optional<Fault> fault{};
};

/// The time loop behind solve(), for callers that show progress or save checkpoints.
/// Use it on one thread, the one that constructed it. On a system that ranks share, all of them
/// make the same calls, and every state is the part that the rank holds.
class Run {
 public:
  virtual ~Run() = default;

  /// Takes at most `steps` steps. Returns false once the run has completed or failed.
  virtual bool advance(std::size_t steps) = 0;
  /// Takes at most one step towards `time`, and none past it. Returns the solution once it is
  /// there. The observer must be empty.
  virtual std::optional<Vector> approach(double time) = 0;
  /// `completed` until the run fails.
  virtual Outcome outcome() const = 0;

  virtual std::size_t steps() const = 0;
  virtual std::size_t evaluations() const = 0;
  /// The fraction of the interval that is done.
  virtual double progress() const = 0;
  /// The solution at the last step and its time. The span lasts until the next advance().
  virtual std::span<const Complex> state() const = 0;
  virtual double time() const = 0;
  /// The result so far. The stabilizer and its reason are known from construction on.
  virtual RunResult result() const = 0;

  virtual RunState save() const = 0;
  /// Call it before advance(). The observer then sees only the snapshots not yet taken.
  /// Throws InputError if `state` does not fit this run.
  virtual void restore(const RunState& state) = 0;
};

std::unique_ptr<Run> start_run(SplitSystem system, Vector initial, const RunOptions& options,
                               Observer observer = {}, RunTuning tuning = {});

}  // namespace phistep::detail
