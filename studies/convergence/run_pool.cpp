#include <phistep/problems/internal/on_grid.hpp>
#include <phistep/studies/convergence/run_pool.hpp>
#include <phistep/studies/machine.hpp>
#include <phistep/studies/settings.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace phistep::studies {

const Trajectory& RunPool::request(const detail::Model& problem,
                                   const detail::RunOptions& options) {
  const auto [entry, is_new] = runs_.try_emplace(settings_text(problem, options));
  Trajectory& found = entry->second;
  const auto run = [this, &problem, options] {
    Trajectory whole = trace(problem, options, heartbeat_);
    if (!whole.snapshots.empty()) whole.snapshots.erase(whole.snapshots.begin());
    return to_payload(whole);
  };
  const auto deliver = [&found](const Payload& result) { found = to_trajectory(result); };
  if (is_new && load_or_queue({entry->first, deliver}, {estimated_seconds(problem, options), run}))
    ++reused_;
  return found;
}

const detail::Sensitivity& RunPool::request_sensitivity(const detail::Model& problem,
                                                        const detail::RunOptions& options,
                                                        double error) {
  const auto [entry, is_new] =
      sensitivities_.try_emplace(settings_text(problem, options) + "measure=sensitivity\n");
  detail::Sensitivity& found = entry->second;
  // Steps that are accurate to 1e-6 tell as much. If they raise an alarm, all steps confirm it.
  detail::RunOptions quick = options;
  const double share = std::clamp(std::pow(error / 1e-6, 1.0 / options.method.order), 0.25, 1.0);
  quick.steps = static_cast<std::size_t>(std::ceil(share * static_cast<double>(options.steps)));
  const auto run = [this, &problem, options, quick] {
    const auto space = detail::discretize(problem, fits_in_memory);
    auto measured = detail::measure_sensitivity(*space, quick, heartbeat_);
    if (quick.steps < options.steps &&
        (!measured || measured->rounding.spoiled_from || measured->grid.spoiled_from)) {
      measured = detail::measure_sensitivity(*space, options, heartbeat_);
    }
    return to_payload(measured.value_or(detail::Sensitivity{}));
  };
  const auto deliver = [&found](const Payload& result) { found = to_sensitivity(result); };
  if (is_new) load_or_queue({entry->first, deliver}, {4 * estimated_seconds(problem, quick), run});
  return found;
}

bool RunPool::load_or_queue(Waiting waiting, Task task) {
  const Payload stored =
      executor_.from_leader(store_ != nullptr ? store_->take(waiting.key) : Payload{});
  if (stored.empty()) {
    waiting_.push_back(std::move(waiting));
    waiting_tasks_.push_back(std::move(task));
  } else {
    waiting.deliver(stored);
  }
  return !stored.empty();
}

void RunPool::compute() {
  const auto waiting = std::exchange(waiting_, {});
  const auto tasks = std::exchange(waiting_tasks_, {});
  auto results = run_with_progress(executor_, tasks, [&](std::size_t index, const Payload& run) {
    if (store_ != nullptr) store_->add(waiting[index].key, run);
  });
  for (std::size_t i = 0; i < waiting.size(); ++i)
    waiting[i].deliver(std::exchange(results[i], {}));
}

}  // namespace phistep::studies
