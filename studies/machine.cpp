#include <phistep/integrators/internal/run.hpp>
#include <phistep/problems/internal/spectral_types.hpp>
#include <phistep/spectral/transform.hpp>
#include <phistep/studies/machine.hpp>

#include <fmt/format.h>
#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>
#include <sstream>
#include <thread>

namespace phistep::studies {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The number after `label` in a file such as /proc/meminfo, in bytes.
double labelled_bytes(const char* path, std::string_view label, double otherwise) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    double kibibytes = 0;
    if (line.starts_with(label) && std::istringstream(line.substr(label.size())) >> kibibytes) {
      return 1024 * kibibytes;
    }
  }
  return otherwise;
}

/// The number at `position` in a file of a control group, where "max" and -1 mean no limit.
double limit_in(const std::filesystem::path& path, int position = 0) {
  std::ifstream file(path);
  double value = 0;
  for (int i = 0; i <= position; ++i) file >> value;
  if (file && value > 0) return value;
  return unlimited;
}

/// The folders of this process's control groups, of version 1 or 2, and of the groups above them.
std::vector<std::filesystem::path> control_groups(const std::filesystem::path& root) {
  std::vector<std::filesystem::path> folders;
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string number, controllers, group; std::getline(file, number, ':') &&
                                               std::getline(file, controllers, ':') &&
                                               std::getline(file, group);) {
    folders.push_back(root / "sys/fs/cgroup" / controllers);
    for (const auto& part : std::filesystem::path(group).relative_path()) {
      folders.push_back(folders.back() / part);
    }
  }
  return folders;
}

/// What is left of a limit of this process, whose use /proc/self/status gives after `label`.
double left_of_limit(decltype(RLIMIT_AS) resource, std::string_view label) {
  rlimit limit{};
  if (::getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return unlimited;
  return static_cast<double>(limit.rlim_cur) - labelled_bytes("/proc/self/status", label, 0);
}

std::string bytes_text(double bytes) {
  if (bytes >= 1e12) return fmt::format("{:.1f} TB", bytes / 1e12);
  if (bytes >= 1e9) return fmt::format("{:.1f} GB", bytes / 1e9);
  return fmt::format("{:.0f} MB", bytes / 1e6);
}

}  // namespace

unsigned available_cores() {
  double cores = std::thread::hardware_concurrency();
#ifdef CPU_COUNT
  cpu_set_t allowed;
  if (::sched_getaffinity(0, sizeof allowed, &allowed) == 0) cores = CPU_COUNT(&allowed);
#endif
  for (const auto& group : control_groups("/")) {
    // Without a limit the quotient is infinite or NaN, and fmin() passes over both.
    cores = std::fmin(cores, limit_in(group / "cpu.max") / limit_in(group / "cpu.max", 1));
    cores = std::fmin(cores,
                      limit_in(group / "cpu.cfs_quota_us") / limit_in(group / "cpu.cfs_period_us"));
  }
  return static_cast<unsigned>(std::max(1.0, std::ceil(cores)));
}

double control_group_bytes(const std::filesystem::path& root) {
  double bytes = unlimited;
  for (const auto& group : control_groups(root)) {
    bytes = std::min(
        {bytes, limit_in(group / "memory.max"), limit_in(group / "memory.limit_in_bytes")});
  }
  return bytes;
}

double available_bytes(unsigned processes) {
  const double shared =
      std::min(labelled_bytes("/proc/meminfo", "MemAvailable:", unlimited), control_group_bytes());
  return std::min({shared / processes, left_of_limit(RLIMIT_AS, "VmSize:"),
                   left_of_limit(RLIMIT_DATA, "VmData:")});
}

double solve_bytes(const Problem& problem, const Options& options) {
  const auto grid = detail::to_spectral(problem.grid);
  // N has a transform, its work arrays and one for its result.
  const auto values = static_cast<double>((problem.work_arrays + 1) * grid.values());
  return detail::run_bytes(options, {grid.modes()}) + detail::spectral::Transform::bytes(grid) +
         values * sizeof(double);
}

void require_memory(std::string_view what, double needed, double available) {
  if (needed <= available) return;
  throw InputError(fmt::format("{} needs about {} of memory, but {} is available; use fewer points",
                               what, bytes_text(needed), bytes_text(std::max(available, 0.0))));
}

}  // namespace phistep::studies
