#include <phistep/driver/internal/paths.hpp>
#include <phistep/driver/internal/solve_request.hpp>
#include <phistep/driver/internal/values.hpp>
#include <phistep/support/files/atomic_file.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace phistep::driver {
namespace {

constexpr std::array step_options{"--steps", "--dt", "--tol"};

bool wants_check(const Arguments& arguments) {
  const std::string value = arguments.text("--check");
  if (value.empty() || value == "on" || value == "off") return value != "off";
  throw InputError("--check takes on or off, not " + detail::quote(value));
}

void choose_steps(const Arguments& arguments, Options& options) {
  std::vector<std::string> given;
  for (const char* name : step_options) {
    if (arguments.has(name)) given.emplace_back(name);
  }
  if (given.empty()) return;
  if (given.size() > 1) {
    throw InputError(
        fmt::format("{} and {} both set the step; give one of them", given[0], given[1]));
  }
  const std::string& name = given[0];
  options.steps =
      name == "--steps" ? detail::parse_count(arguments.text(name), name, 1, most_steps) : 0;
  options.step_size = name == "--dt" ? positive_real(arguments, name) : 0;
  options.tolerance = name == "--tol" ? positive_real(arguments, name) : 0;
}

Options run_options(const Arguments& arguments, const detail::Model& problem) {
  Options options = problem.defaults;
  if (arguments.has("--method")) options.method = arguments.text("--method");
  if (arguments.has("--stabilize")) options.stabilize = arguments.text("--stabilize");
  choose_steps(arguments, options);
  if (arguments.has("--snapshots")) {
    options.snapshots =
        detail::parse_count(arguments.text("--snapshots"), "--snapshots", 1, 1'000'000'000);
  }
  options.threads = arguments.has("--sweep") ? 1 : job_count(arguments);
  options.check = wants_check(arguments);
  return options;
}

studies::SimulationFiles solve_files(const Arguments& arguments, const detail::Model& problem) {
  studies::SimulationFiles files{.output = data_path(arguments, DataFormats::any),
                                 .stats = path_of(arguments, "--stats"),
                                 .plot = path_of(arguments, "--plot"),
                                 .checkpoint = path_of(arguments, "--checkpoint"),
                                 .series = data_path(arguments, DataFormats::csv, "--series"),
                                 .movie = path_of(arguments, "--movie")};
  const bool sweeps = arguments.has("--sweep");
  if (sweeps) {
    files.checkpoint =
        finished_runs_path(files.checkpoint, files.output.empty() ? files.series : files.output);
  }
  std::vector<FileUse> uses{
      {"--output", files.output},
      {"--stats", files.stats},
      {"--plot", files.plot},
      {"--series", files.series},
      {"--movie", files.movie},
      {sweeps ? "the file of finished members" : "--checkpoint", files.checkpoint}};
  if (!files.checkpoint.empty() && !sweeps) {
    uses.push_back(
        {"the snapshots of --checkpoint", studies::Checkpoint::journal_path(files.checkpoint)});
  }
  require_distinct(uses, problem.files);

  if (const std::string name = "--checkpoint-every"; arguments.has(name)) {
    if (sweeps) {
      throw InputError("--sweep saves each member when it is finished; leave out " + name);
    }
    if (files.checkpoint.empty()) throw InputError(name + " needs --checkpoint");
    files.checkpoint_seconds = positive_real(arguments, name);
  }
  if (arguments.has("--samples")) {
    files.samples = detail::parse_count(arguments.text("--samples"), "--samples", 1, 10'000'000);
  }
  return files;
}

/// What the command leaves open.
studies::Goal solve_goal(const Arguments& arguments, const detail::Model& model) {
  const bool steps_given =
      std::ranges::any_of(step_options, [&](auto name) { return arguments.has(name); });
  if (!arguments.has("--accuracy")) return {.steps_open = model.steps_open && !steps_given};
  const double accuracy = positive_real(arguments, "--accuracy");
  if (accuracy >= 1) {
    throw InputError("--accuracy is a relative error and must be below 1, not " +
                     detail::quote(arguments.text("--accuracy")));
  }
  for (const char* name : step_options) {
    if (!arguments.has(name)) continue;
    throw InputError(fmt::format("--accuracy chooses the steps itself; leave out {}", name));
  }
  if (!wants_check(arguments)) {
    throw InputError("--accuracy needs the check; leave out --check off");
  }
  return {accuracy, true, model.method_open && !arguments.has("--method"), model.points_open};
}

}  // namespace

std::vector<Option> solve_options() {
  return {
      problem_option(),
      {"--accuracy", "E",
       "Choose the method, the steps and any missing points for an error\nbelow E over the whole "
       "run"},
      {"--method", "M", "Such as erk4, esdc6, epbm5, imrk4 or rk4; see 'phistep list'"},
      {"--steps", "N", "Take N equal steps"},
      {"--dt", "H", "Take equal steps of at most H"},
      {"--tol", "T", "Adapt the steps to keep the relative error of each below T"},
      end_option(),
      points_option(),
      {"--stabilize", "S", "auto, none, spectral:RHO, laplacian:RHO, shift:EPS or hyperP:GAMMA"},
      set_option(),
      {"--sweep", "NAME=VALUES",
       "Run an ensemble over V1,V2,... or A:B:N of a parameter or of seed"},
      {"--check", "on|off", "Estimate the error by a second run (default: on)"},
      {"--snapshots", "K", "Write the start and K equally spaced times (default: 1)"},
      {"--output", "FILE", "Write the snapshots as .csv, .npz or .h5; - is standard output"},
      {"--stats", "FILE", "Write the error, counts, times and invariants as JSON"},
      {"--plot", "FILE", "Draw each field and its spectrum as .png, .svg or .pdf"},
      {"--series", "FILE", "Write the invariants and diagnostics along the run as CSV"},
      {"--movie", "FILE", "Animate each field as .gif, or with ffmpeg as .mp4"},
      {"--samples", "K", "Sample the series and the movie K times (default: 200 and 100)"},
      {"--checkpoint", "FILE",
       "Save at intervals and on SIGINT and SIGTERM; resume if FILE exists"},
      {"--checkpoint-every", "S",
       "Seconds between saves (default: from 0.5 to 60 as the run goes on)"},
      jobs_option("Threads for large grids, or members at a time")};
}

studies::Ensemble solve_request(const Arguments& arguments) {
  const auto [swept, models, repeated] = swept_models(
      arguments, arguments.has("--accuracy") ? detail::Points::optional : detail::Points::required);
  if (repeated) {
    throw InputError(fmt::format("--sweep gives {} = {} more than once", swept, *repeated));
  }
  studies::Ensemble asked{swept, {}, {}};
  for (const detail::Model& model : models) {
    const studies::Goal goal = solve_goal(arguments, model);
    asked.members.push_back({model, run_options(arguments, model), goal});
  }
  asked.files = solve_files(arguments, models.front());
  return asked;
}

std::unique_ptr<studies::RunStore> open_member_store(const studies::Ensemble& ensemble) {
  studies::require_recordable(ensemble.members[0].model, ensemble.files);
  if (ensemble.files.checkpoint.empty()) return nullptr;
  return std::make_unique<studies::RunStore>(ensemble.files.checkpoint);
}

std::vector<std::string> member_warnings(const studies::Ensemble& ensemble,
                                         const studies::EnsembleReport& report) {
  std::vector<std::string> lines;
  for (std::size_t index = 0; index < report.members.size(); ++index) {
    const studies::MemberResult& member = report.members[index];
    for (const std::string& warning : member.warnings) {
      const bool is_common =
          std::ranges::all_of(report.members, [&](const studies::MemberResult& other) {
            return std::ranges::count(other.warnings, warning) > 0;
          });
      if (!is_common) lines.push_back(ensemble.label(index) + ": " + warning);
      if (is_common && index == 0) lines.push_back(warning);
    }
    if (!member.failure.empty()) lines.push_back(ensemble.label(index) + ": " + member.failure);
  }
  return lines;
}

}  // namespace phistep::driver
