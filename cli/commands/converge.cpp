#include <phistep/cli/command.hpp>
#include <phistep/cli/messages.hpp>
#include <phistep/cli/ranks.hpp>

#include <algorithm>
#include <optional>

namespace phistep::cli {
namespace {

Exit converge(const CommandLine& arguments, const Host& where) {
  TypedRequest request = arguments.request();
  if (request.files.output.empty()) request.files.output = detail::standard_output;
  const studies::Study study = plan_study(request);
  require_same_problems(where.ranks, study.problems);
  Host host = where;
  host.starting = [&](const std::string& pace) {
    describe_problem(study.problems.front());
    std::ranges::for_each(driver::problem_warnings(study), warn);
    const std::size_t runs = study.problems.size() * study.methods.size() *
                             study.stabilizers.size() * study.steps.size();
    say(counted(runs, "run") + ", " + pace);
  };
  const std::optional<StudyReport> report = run_converge(study, request, host);
  if (!report) return Exit::done;
  for (const auto& [line, is_warning] : report->remarks) is_warning ? warn(line) : say(line);
  const auto unmeasured = [](const studies::Findings& found) {
    return found.reference.kind == studies::Reference::Kind::blew_up;
  };
  if (!std::ranges::all_of(report->findings, unmeasured)) return Exit::done;
  complain("without a reference no error could be measured; try more --steps or an earlier --end");
  return Exit::failure;
}

}  // namespace

Command converge_command() {
  return {"converge",
          "Measure the error, order and cost of methods x stabilizers x step counts",
          converge_options(),
          {"zds --method erk4,imrk4 --stabilize none,auto --plot zds.png",
           "nls --method erk4,esdc6,epbm5 --target 1e-8",
           "kdv --end 2 --sweep delta=0.02:0.05:4 --output sweep.csv"},
          converge};
}

}  // namespace phistep::cli
