#include <phistep/cli/rendezvous.hpp>

#include <fmt/format.h>

#include <filesystem>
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

/// A mark is a symbolic link, which appears at once with its text and is never replaced.
std::error_code leave_mark(const fs::path& mark, std::string_view text) {
  std::error_code failed;
  fs::create_symlink(text, mark, failed);
  return failed;
}

bool has_mark(std::string_view name) {
  std::error_code ignored;
  return fs::is_symlink(mark_named(name), ignored);
}

}  // namespace

bool claim_mpi() {
  return leave_mark(mark_named(environment_text("PMIX_RANK")), "claimed") != std::errc::file_exists;
}

bool all_tasks_claim_mpi(const Launch& launch) {
  const bool on_one_machine =
      environment_text("OMPI_COMM_WORLD_LOCAL_SIZE") == std::to_string(launch.tasks);
  if (!on_one_machine || !has_mark(environment_text("PMIX_RANK"))) return true;
  if (!environment_text("PHISTEP_MPI").empty()) return true;
  const auto deadline = std::chrono::steady_clock::now() + patience;
  long claimed = 0;
  while (claimed < launch.tasks && !has_mark("verdict") &&
         std::chrono::steady_clock::now() < deadline) {
    if (has_mark(std::to_string(claimed))) {
      ++claimed;
    } else {
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
  }
  // The first verdict holds for all.
  leave_mark(mark_named("verdict"), claimed == launch.tasks ? "together" : "apart");
  std::error_code ignored;
  return fs::read_symlink(mark_named("verdict"), ignored) != "apart";
}

}  // namespace phistep::cli
