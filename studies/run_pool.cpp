#include <phistep/integrators/methods/identity.hpp>
#include <phistep/problems/internal/on_grid.hpp>
#include <phistep/studies/machine.hpp>
#include <phistep/studies/run_pool.hpp>
#include <phistep/studies/settings.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace phistep::studies {
namespace {

/// A key names its method, but runs of the same method under two names are the same.
std::string by_content(std::string key) {
  constexpr std::string_view label = "\n--method=";
  const std::size_t line = key.rfind(label);
  if (line == std::string::npos) return key;
  const std::size_t first = line + label.size();
  const std::size_t length = key.find('\n', first) - first;
  return key.replace(first, length, detail::content_of(key.substr(first, length)));
}

}  // namespace

void RunPool::use_file(const std::filesystem::path& path) {
  Journal& journal = journal_.emplace(path, "phistep runs 1");
  journal.truncate(journal.scan([&](detail::Stretch record) {
    std::string key;
    Decoder(journal.file().read(record.first, record.count)).get(key);
    records_[by_content(key)] = record;
  }));
}

void RunPool::discard_file() {
  if (journal_) journal_->truncate(0);
}

void RunPool::stop_if_interrupted() const {
  if (interrupted && interrupted()) throw Interrupted{};
}

const Trajectory& RunPool::request(const detail::Model& problem,
                                   const detail::RunOptions& options) {
  const auto [entry, is_new] = runs_.try_emplace(settings_text(problem, options));
  Trajectory& found = entry->second;
  const auto run = [this, &problem, options] {
    Trajectory whole = trace(problem, options, [this] { stop_if_interrupted(); });
    if (!whole.snapshots.empty()) whole.snapshots.erase(whole.snapshots.begin());
    return to_payload(whole);
  };
  const auto deliver = [&found](const Payload& result) { found = to_trajectory(result); };
  if (is_new && load_or_queue(entry->first, {estimated_seconds(problem, options), run}, deliver)) {
    ++reused;
  }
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
    const auto heartbeat = [this] { stop_if_interrupted(); };
    auto measured = detail::measure_sensitivity(*space, quick, heartbeat);
    if (quick.steps < options.steps &&
        (!measured || measured->rounding.spoiled_from || measured->grid.spoiled_from)) {
      measured = detail::measure_sensitivity(*space, options, heartbeat);
    }
    return to_payload(measured.value_or(detail::Sensitivity{}));
  };
  const auto deliver = [&found](const Payload& result) { found = to_sensitivity(result); };
  if (is_new) load_or_queue(entry->first, {4 * estimated_seconds(problem, quick), run}, deliver);
  return found;
}

bool RunPool::load_or_queue(std::string key, Task task, Delivery deliver) {
  Payload stored;
  if (const auto found = records_.find(by_content(key)); journal_ && found != records_.end()) {
    std::string stored_key;
    Decoder(journal_->file().read(found->second.first, found->second.count))
        .get(stored_key, stored);
  }
  stored = executor->from_leader(std::move(stored));
  if (stored.empty()) {
    waiting_.emplace_back(std::move(key), std::move(deliver));
    waiting_tasks_.push_back(std::move(task));
    return false;
  }
  deliver(std::move(stored));
  return true;
}

void RunPool::compute() {
  const auto waiting = std::exchange(waiting_, {});
  const auto tasks = std::exchange(waiting_tasks_, {});
  // Not synchronized with the disk: a record that a crash spoils fails its checksum and is run
  // again.
  auto results = run_with_progress(*executor, tasks, [&](std::size_t index, const Payload& run) {
    if (journal_) journal_->append(Encoder().put(waiting[index].first, run).bytes());
  });
  for (std::size_t i = 0; i < waiting.size(); ++i) waiting[i].second(std::move(results[i]));
}

}  // namespace phistep::studies
