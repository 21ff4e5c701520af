#include <phistep/cli/rendezvous.hpp>

#include <fmt/format.h>

#include <filesystem>
#include <fstream>
#include <thread>

namespace phistep::cli {
namespace {

namespace fs = std::filesystem;

/// Empty if there is no folder for it.
fs::path mark_named(std::string_view name) {
  const fs::path folder = environment_text("PMIX_SERVER_TMPDIR");
  if (folder.empty()) return {};
  return folder / fmt::format("phistep.{}.{}", environment_text("PMIX_NAMESPACE"), name);
}

/// A mark is an empty file. Open MPI would not remove a dangling link, and a later launcher with
/// the same process number would inherit it.
void leave_mark(std::string_view name) {
  const std::ofstream mark(mark_named(name));
}

bool has_mark(std::string_view name) {
  std::error_code ignored;
  return fs::exists(mark_named(name), ignored);
}

/// The first proposal holds for all, since a hard link is never replaced.
void propose_verdict(std::string_view verdict) {
  leave_mark(verdict);
  std::error_code ignored;
  fs::create_hard_link(mark_named(verdict), mark_named("verdict"), ignored);
}

std::string own_mark(std::string_view kind) {
  return fmt::format("{}.{}", kind, environment_text("PMIX_RANK"));
}

}  // namespace

bool has_started_mpi() {
  return has_mark(own_mark("started"));
}

void note_start_of_mpi() {
  leave_mark(own_mark("started"));
  propose_verdict("apart");
}

bool all_tasks_solve(const Launch& launch) {
  if (environment_text("OMPI_COMM_WORLD_LOCAL_SIZE") != std::to_string(launch.tasks)) return true;
  leave_mark(own_mark("solves"));
  if (!has_mark(own_mark("solves"))) return true;
  using Clock = std::chrono::steady_clock;
  const Clock::time_point deadline =
      environment_text("PHISTEP_MPI").empty() ? Clock::now() + patience : Clock::time_point::max();
  long come = 0;
  while (come < launch.tasks && !has_mark("verdict") && Clock::now() < deadline) {
    if (has_mark(fmt::format("solves.{}", come))) {
      ++come;
    } else {
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
  }
  propose_verdict(come == launch.tasks ? "together" : "apart");
  if (!has_mark("verdict")) return come == launch.tasks;
  std::error_code ignored;
  return !fs::equivalent(mark_named("verdict"), mark_named("apart"), ignored);
}

}  // namespace phistep::cli
