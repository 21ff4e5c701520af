#include <phistep/cli/command.hpp>
#include <phistep/reproduce/reproduce.hpp>

namespace phistep::cli {
namespace {

Exit run_reproduce(const CommandLine& arguments, const Host& host) {
  const auto executor = host.make_executor(arguments.request().job_count());
  const std::string folder = arguments.has("--output") ? arguments.text("--output") : "results";
  const bool agrees = reproduce::reproduce(arguments.all("FIGURE"), folder, *executor);
  return agrees ? Exit::done : Exit::failure;
}

}  // namespace

Command reproduce_command() {
  return {"reproduce",
          "Regenerate the paper's data and figures, and check its claims",
          {{"FIGURE", "[FIGURE...]", "Such as fig02 or 2; see 'phistep list' (default: all)",
            nullptr, Use::repeatable},
           {"--output", "DIR",
            "The folder for the data, the figures and index.html (default: results)"},
           jobs_option("Runs at a time")},
          {"--output results", "fig02 fig08 --jobs 4"},
          run_reproduce};
}

}  // namespace phistep::cli
