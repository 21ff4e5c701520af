#include <phistep/cli/command.hpp>
#include <phistep/cli/messages.hpp>
#include <phistep/cli/ranks.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace phistep::cli {
namespace {

Exit summarize_members(const studies::Ensemble& ensemble, const studies::EnsembleReport& report) {
  using Ending = studies::SimulationResult::Ending;
  const auto count = [&](Ending ending) {
    return static_cast<std::size_t>(
        std::ranges::count(report.members, ending, &studies::SimulationResult::ending));
  };
  const studies::SimulationFiles& files = ensemble.files;
  if (!files.output.empty()) {
    say(fmt::format("wrote {} in {}", counted(report.members.size(), "member"),
                    detail::quote_path(files.output)));
  } else if (files.stats.empty() && files.series.empty() && files.plot.empty()) {
    say("to keep the members, add --output FILE.h5 or --series FILE.csv");
  }
  double worst = NAN;
  for (const studies::SimulationResult& member : report.members) {
    worst = std::fmax(worst, member.error_estimate);
  }
  if (!std::isnan(worst)) say("estimated error at most " + detail::error_text(worst));
  for (const std::string& line : driver::member_warnings(ensemble, report)) warn(line);
  if (count(Ending::failed) == 0) {
    return count(Ending::inaccurate) > 0 ? Exit::inaccurate : Exit::done;
  }
  complain(fmt::format("{} of {} did not reach the end; from there on their values are NaN",
                       count(Ending::failed), counted(report.members.size(), "member")));
  return Exit::blew_up;
}

}  // namespace

Exit sweep(const TypedRequest& request, Host host) {
  const studies::Ensemble ensemble = plan_solve(request);
  std::vector<detail::Model> models;
  models.reserve(ensemble.members.size());
  for (const studies::Member& member : ensemble.members) models.push_back(member.model);
  require_same_problems(host.ranks, models);
  host.starting = [&](const std::string& pace) {
    describe_problem(models.front());
    say(counted(models.size(), "member") + ", " + pace);
  };
  const studies::EnsembleReport report = run_sweep(ensemble, request, host);
  if (!host.ranks.is_leader()) return Exit::done;
  if (report.reused > 0) {
    say(fmt::format("resumed with {}", counted(report.reused, "finished member")));
  }

  return summarize_members(ensemble, report);
}

}  // namespace phistep::cli
