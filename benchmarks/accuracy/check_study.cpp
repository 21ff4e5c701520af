#include <phistep/arrays/writing/csv.hpp>
#include <phistep/benchmarks/accuracy/exact_cases.hpp>
#include <phistep/benchmarks/commands.hpp>
#include <phistep/problems/transform.hpp>
#include <phistep/studies/experiment.hpp>
#include <phistep/studies/machine.hpp>
#include <phistep/studies/simulation/simulation.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace phistep::benchmarks {
namespace {

using studies::Payload;

constexpr std::uint32_t first_seed = 1000;
constexpr std::uint32_t case_count = 640;

enum class Mode { short_run, long_run, accuracy };
constexpr std::array modes{Mode::short_run, Mode::long_run, Mode::accuracy};

/// The places in a payload. That of a run that blew up is empty.
enum Place : std::size_t { true_error, true_variation_error, estimate, warned };

Vector less_its_mean(Vector field) {
  const Complex sum = std::accumulate(field.begin(), field.end(), Complex{});
  for (Complex& value : field) value -= sum / static_cast<double>(field.size());
  return field;
}

double largest_in(const Vector& field) {
  return studies::relative_error(field, Vector(field.size()));
}

/// By the definitions alone, at 97 times, and with none of the check's code.
Payload true_errors(const detail::Model& model, detail::RunOptions options) {
  const Problem problem = detail::to_problem(model);
  options.check = false;
  options.snapshots = 97;
  Transform transform(problem.grid);
  double error = 0;
  double variation = 0;
  double variation_error = 0;
  const auto space = detail::discretize(model);
  detail::CheckedRun run(*space, options, [&](double t, std::span<const Complex> y) {
    const Vector exact = problem.exact(t);
    Vector field = transform.field(y);
    error = std::max(error, studies::relative_error(field, exact));
    variation = std::max(variation, largest_in(less_its_mean(exact)));
    for (std::size_t i = 0; i < field.size(); ++i) field[i] -= exact[i];
    variation_error = std::max(variation_error, largest_in(less_its_mean(field)));
  });
  while (run.advance(SIZE_MAX)) {
  }
  return {error, variation > 1e-9 ? variation_error / variation : 0};
}

Payload judged(Payload errors, const detail::Verdict& verdict, bool is_warned) {
  errors.insert(errors.end(), {verdict.error, is_warned ? 1.0 : 0.0});
  return errors;
}

Payload try_case(std::uint32_t seed, Mode mode) {
  const ExactCase one = exact_case(seed);
  detail::Model blind = one.model;
  blind.has_exact = false;
  if (mode == Mode::accuracy) {
    detail::RunOptions request = blind.defaults;
    request.check = true;
    studies::Simulation simulation(blind, request, {}, {one.accuracy, true, true, true});
    const studies::SimulationReport report = simulation.run({}).value();
    if (report.run.outcome != Outcome::completed) return {};
    const auto chosen = one.model.with_points(report.problem.grid().shape());
    return judged(true_errors(chosen, report.options), report.verdict.value(),
                  report.misses_accuracy());
  }
  detail::RunOptions options = one.options;
  options.check = true;
  const auto space = detail::discretize(blind);
  detail::CheckSettings settings;
  if (mode == Mode::long_run) settings.cheap_seconds = 0;
  detail::CheckedRun run(*space, options, {}, settings);
  while (run.advance(SIZE_MAX)) {
  }
  if (run.result().outcome != Outcome::completed) return {};
  const detail::Verdict verdict = detail::diagnose(run.take_evidence(), {});
  return judged(true_errors(one.model, options), verdict, !verdict.is_sound());
}

struct Tally {
  std::size_t blown_up = 0;
  std::size_t completed = 0;
  std::size_t wrong = 0;
  std::size_t silent = 0;
  std::size_t sound = 0;
  std::size_t false_alarms = 0;
  std::size_t within_ten = 0;

  /// A result is wrong above `wrong_from`, and sound up to `sound_to`.
  void add(const Payload& found, double sound_to, double wrong_from) {
    ++(found.empty() ? blown_up : completed);
    if (found.empty()) return;
    const bool is_wrong = found[true_error] > wrong_from || found[true_variation_error] > 0.01;
    const bool is_sound = found[true_error] <= sound_to && found[true_variation_error] <= 1e-3;
    wrong += is_wrong ? 1 : 0;
    silent += is_wrong && found[warned] == 0 ? 1 : 0;
    sound += is_sound ? 1 : 0;
    false_alarms += is_sound && found[warned] != 0 ? 1 : 0;
    // All errors above 1 are alike, and so are those at rounding.
    const auto level = [&](Place place) {
      return std::log10(std::clamp(found[place], 1e-13, 1.0));
    };
    within_ten += std::abs(level(estimate) - level(true_error)) <= 1 ? 1 : 0;
  }

  bool meets_targets() const {
    return silent == 0 && 50 * false_alarms < sound && 20 * within_ten >= 19 * completed;
  }

  std::string row(std::string_view name) const {
    const auto percent = [](std::size_t part, std::size_t whole) {
      return 100 * static_cast<double>(part) / static_cast<double>(whole);
    };
    return fmt::format("| {} | {} | {} of {} | {} of {} ({:.1f} %) | {} of {} ({:.1f} %) |\n", name,
                       blown_up, silent, wrong, false_alarms, sound, percent(false_alarms, sound),
                       within_ten, completed, percent(within_ten, completed));
  }
};

}  // namespace

bool run_check_study(const std::filesystem::path& folder) {
  std::vector<studies::Task> tasks;
  for (std::uint32_t seed = first_seed; seed < first_seed + case_count; ++seed) {
    for (const Mode mode : modes) tasks.push_back({0.1, [=] { return try_case(seed, mode); }});
  }
  const auto executor = studies::make_thread_executor(studies::available_cores());
  const std::vector<Payload> results = studies::run_with_progress(*executor, tasks);

  constexpr std::array names{"as a short run", "as a long run", "`--accuracy`"};
  std::array<Tally, modes.size()> tallies;
  studies::Table table{
      {"seed", "family", "checked", "method", "stabilize", "steps", "tolerance", "accuracy",
       "true_error", "true_variation_error", "estimate", "warned", "problem"},
      {}};
  for (std::size_t i = 0; i < results.size(); ++i) {
    const std::size_t seed = first_seed + i / modes.size();
    const std::size_t mode = i % modes.size();
    const ExactCase one = exact_case(static_cast<std::uint32_t>(seed));
    const bool asked = modes.at(mode) == Mode::accuracy;
    tallies.at(mode).add(results[i], asked ? one.accuracy : 1e-3, asked ? one.accuracy : 1e-2);
    const Payload found = results[i].empty() ? Payload(4, NAN) : results[i];
    table.rows.push_back({seed, one.family, names.at(mode), one.options.method.name,
                          one.options.stabilizer.text(), one.options.steps, one.options.tolerance,
                          one.accuracy, found[true_error], found[true_variation_error],
                          found[estimate], found[warned], one.text});
  }
  std::string summary =
      "| checked | blew up | silent errors | false alarms | estimates within a factor of 10 |\n"
      "|---|---|---|---|---|\n";
  for (std::size_t mode = 0; mode < modes.size(); ++mode) {
    summary += tallies.at(mode).row(names.at(mode));
  }
  detail::write_file(folder / "check.csv", studies::to_csv(table));
  detail::write_file(folder / "check.md", summary);
  fmt::print("{}", summary);
  return std::ranges::all_of(tallies, &Tally::meets_targets);
}

}  // namespace phistep::benchmarks
