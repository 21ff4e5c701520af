#include <phistep/studies/simulation/stats.hpp>

#include <nlohmann/json.hpp>

namespace phistep::studies {
namespace {

const char* outcome_name(Outcome outcome) {
  if (outcome == Outcome::completed) return "completed";
  return outcome == Outcome::overflowed ? "overflowed" : "step_collapsed";
}

}  // namespace

std::string stats_json(const Problem& problem, const Options& options,
                       const SimulationReport& report) {
  using Json = nlohmann::ordered_json;
  const Result& result = report.result;
  Json stats;
  stats["problem"] = problem.name;
  for (const Axis& axis : problem.grid.axes()) stats["points"].push_back(axis.points);
  stats["parameters"] = problem.parameters;
  stats["method"] = options.method;
  stats["stabilize"] = result.stabilize;
  stats["stabilize_reason"] = result.stabilize_reason;
  stats["outcome"] = outcome_name(result.outcome);
  stats["start"] = options.start;
  stats["end"] = options.end;
  stats["time"] = result.time;
  stats["tolerance"] = options.tolerance > 0 ? Json(options.tolerance) : Json();
  stats["step_size"] = result.step_size;
  stats["steps"] = result.steps;
  stats["rejected_steps"] = result.rejected_steps;
  stats["evaluations"] = result.evaluations;
  stats["precomputations"] = result.precomputations;
  stats["snapshots"] = report.snapshots;
  stats["choice_seconds"] = result.choice_seconds;
  stats["precompute_seconds"] = result.precompute_seconds;
  stats["stepping_seconds"] = result.stepping_seconds;
  stats["invariants"] = Json::object();
  for (const Drift& drift : report.drifts) {
    stats["invariants"][drift.name] = {
        {"initial", drift.initial}, {"final", drift.final}, {"drift", drift.relative}};
  }
  stats["warnings"] = result.warnings;
  // A file's name need not be valid UTF-8.
  return stats.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace phistep::studies
