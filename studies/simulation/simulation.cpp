#include <phistep/problems/detail/resolution.hpp>
#include <phistep/studies/files/atomic_file.hpp>
#include <phistep/studies/machine.hpp>
#include <phistep/studies/progress.hpp>
#include <phistep/studies/simulation/simulation.hpp>
#include <phistep/studies/simulation/stats.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace phistep::studies {
namespace {

/// Steps are taken in batches of about this long, between which signals and the clock are heeded.
constexpr double batch_seconds = 0.005;

/// A kill should cost a small part of the work done, and so should saving.
double checkpoint_interval(double seconds_run, double seconds_to_save) {
  return std::max(std::clamp(seconds_run / 20, 0.5, 60.0), 30 * seconds_to_save);
}

/// The problem's own warnings cover the start; this is for scales that the solution develops.
void check_resolution(const Grid& grid, Result& result) {
  constexpr double doubtful_tail = 1e-4;
  const double tail = detail::spectral_tail(grid, grid, result.state);
  if (tail <= doubtful_tail) return;
  result.warnings.push_back(
      fmt::format("the final spectrum is not resolved: its highest modes reach {:.2g} of its "
                  "largest; try more --points",
                  tail));
}

}  // namespace

Simulation::Simulation(Problem problem, Options options, SimulationFiles files)
    : problem_(std::move(problem)), options_(std::move(options)), files_(std::move(files)) {
  detail::validate(options_);
  if (!files_.plot.empty()) require_plottable(files_.plot);
  if (!files_.output.empty()) require_writable(files_.output);
  if (!files_.stats.empty()) require_writable(files_.stats);
  require_memory("this run", bytes_needed(), available_bytes());
  start_run();

  if (!files_.output.empty()) {
    writer_ = make_solution_writer(files_.output, problem_.grid, options_);
  }
  // A checkpoint always holds the frames, so that --plot can be added on resuming.
  if (!files_.plot.empty() || checkpoint_) {
    frames_ = std::make_unique<Frames>(problem_.grid, options_);
  }
  if (checkpoint_) resume(*checkpoint_);
}

double Simulation::bytes_needed() const {
  const bool saves = !files_.checkpoint.empty();
  // The initial value, the result, and the state on its way to the disk.
  std::size_t solutions = 2 + (saves ? 12 : 0);
  if (saves || !files_.plot.empty()) solutions += snapshots_to_plot(problem_.grid);
  // Grid values for the files, and the derivatives in the invariants.
  const std::size_t fields = (files_.output.empty() && files_.plot.empty() ? 0 : 2) +
                             (problem_.invariants.empty() ? 0 : 5);
  return solve_bytes(problem_, options_) +
         sizeof(Complex) *
             (static_cast<double>(solutions) * static_cast<double>(problem_.grid.modes()) +
              static_cast<double>(fields) * static_cast<double>(problem_.grid.points()));
}

void Simulation::start_run() {
  // Should `auto` choose otherwise one day, a run with fixed steps must not go on with that choice.
  // So its stabilizer is compared as resolved, which is known only once the run is set up.
  std::vector<Setting> settings = settings_of(problem_, options_);
  std::erase_if(settings, [](const Setting& setting) { return setting.name == "--stabilize"; });
  if (!files_.checkpoint.empty()) {
    checkpoint_ = std::make_unique<Checkpoint>(files_.checkpoint);
    checkpoint_->require_settings(settings);
  }

  initial_ = initial_modes(problem_);
  run_ = std::make_unique<detail::Run>(make_system(problem_), initial_, options_,
                                       [this](double time, std::span<const Complex> modes) {
                                         take_new(SampleKind::snapshot, time, modes);
                                       });
  const Result start = run_->result();
  const bool adaptive = options_.tolerance > 0;
  if (!adaptive) total_steps_ = (options_.end - options_.start) / start.step_size;
  settings = {{"--stabilize", adaptive ? options_.stabilize : start.stabilize}};
  if (checkpoint_) checkpoint_->require_settings(settings);
}

void Simulation::resume(Checkpoint& checkpoint) {
  const auto saved =
      checkpoint.resume([&](SampleKind kind, double time, std::span<const Complex> modes) {
        if (modes.size() != initial_.size()) checkpoint.refuse("holds a solution of another size");
        take(kind, time, modes);
      });
  if (!saved) return;
  try {
    run_->restore(saved->state);
  } catch (const InputError& error) {
    checkpoint.refuse(fmt::format("cannot be used ({})", error.what()));
  }
  resumed_ = true;
  earlier_seconds_ = saved->stepping_seconds;
}

void Simulation::take(SampleKind kind, double time, std::span<const Complex> modes) {
  if (frames_) frames_->offer(time, modes);
  if (kind != SampleKind::snapshot) return;
  if (writer_) writer_->add(time, modes);
  ++snapshots_;
}

void Simulation::take_new(SampleKind kind, double time, std::span<const Complex> modes) {
  take(kind, time, modes);
  if (checkpoint_) checkpoint_->add(kind, time, modes);
}

Result Simulation::result() const {
  Result result = run_->result();
  result.stepping_seconds += earlier_seconds_;
  return result;
}

/// Run::advance(), pausing at each step that could be a frame.
bool Simulation::advance(std::size_t steps) {
  if (!frames_) return run_->advance(steps);
  while (steps > 0) {
    const double before_frame = (frames_->next_fraction() - run_->progress()) * total_steps_;
    const auto now =
        static_cast<std::size_t>(std::clamp(before_frame, 1.0, static_cast<double>(steps)));
    if (!run_->advance(now)) return false;
    steps -= now;
    if (run_->progress() >= frames_->next_fraction()) {
      take_new(SampleKind::frame, run_->time(), run_->state());
    }
  }
  return true;
}

void Simulation::save() {
  if (checkpoint_) checkpoint_->save({run_->save(), result().stepping_seconds});
}

std::optional<SimulationReport> Simulation::run(const std::function<bool()>& interrupted) {
  Progress progress(run_->progress());
  const auto began = Clock::now();
  double next_save = files_.checkpoint_seconds.value_or(checkpoint_interval(0, 0));
  std::size_t batch = 1;
  for (auto batch_began = began; advance(batch); batch_began = Clock::now()) {
    batch = seconds_since(batch_began) < batch_seconds ? 2 * batch : (batch + 1) / 2;
    if (interrupted()) {
      save();
      return {};
    }
    if (const double now = seconds_since(began); now >= next_save) {
      save();
      const double after = seconds_since(began);
      next_save =
          after + files_.checkpoint_seconds.value_or(checkpoint_interval(after, after - now));
    }
    progress.show(run_->progress());
  }

  SimulationReport report{result(), snapshots_, {}};
  if (report.result.outcome == Outcome::completed) {
    // Saved first, the run is not lost if its output cannot be written.
    save();
    report.drifts = measure_drift(problem_, initial_, report.result.state);
    // The instability fills the fast modes too, and more points would make it worse.
    if (report.result.warnings.empty()) check_resolution(problem_.grid, report.result);
  }
  return report;
}

void Simulation::write_files(const SimulationReport& report) {
  if (writer_) writer_->commit();
  if (!files_.stats.empty()) write_file(files_.stats, stats_json(problem_, options_, report));
  if (!files_.plot.empty()) {
    const std::string title =
        fmt::format("{}: {}, {} steps, stabilizer {}", problem_.name, options_.method,
                    report.result.steps, report.result.stabilize);
    plot_solution(files_.plot, title, problem_.grid, frames_->kept());
  }
}

}  // namespace phistep::studies
