#include <phistep/support/platform.hpp>

#include <fcntl.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <sstream>
#include <thread>
#include <vector>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#if defined(__linux__) && !defined(PHISTEP_POSIX_ONLY)
#define PHISTEP_LINUX 1
#else
#define PHISTEP_LINUX 0
#endif

// POSIX promises the variable, but no header that declares it.
extern "C" char** environ;  // NOLINT(readability-redundant-declaration)

namespace phistep::detail::platform {
namespace {

namespace fs = std::filesystem;

constexpr bool on_linux = PHISTEP_LINUX;
constexpr double unlimited = std::numeric_limits<double>::infinity();
constexpr const char* own_descriptors = "/proc/self/fd";

/// What follows `label` on its line of a file such as /proc/meminfo.
std::optional<std::string> labelled_text(const char* path, std::string_view label) {
  if (!on_linux) return {};
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with(label)) return line.substr(label.size());
  }
  return {};
}

double labelled_bytes(const char* path, std::string_view label, double otherwise) {
  std::istringstream text(labelled_text(path, label).value_or(""));
  double kibibytes = 0;
  return text >> kibibytes ? 1024 * kibibytes : otherwise;
}

/// The number at `position` in a file of a control group, where "max" and -1 mean no limit.
double limit_in(const fs::path& path, int position = 0) {
  std::ifstream file(path);
  double value = 0;
  for (int i = 0; i <= position; ++i) file >> value;
  if (file && value > 0) return value;
  return unlimited;
}

/// The folders of this process's control groups, of version 1 or 2, and of the groups above them.
std::vector<fs::path> control_groups(const fs::path& root) {
  std::vector<fs::path> folders;
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string number, controllers, group; std::getline(file, number, ':') &&
                                               std::getline(file, controllers, ':') &&
                                               std::getline(file, group);) {
    folders.push_back(root / "sys/fs/cgroup" / controllers);
    for (const auto& part : fs::path(group).relative_path()) {
      folders.push_back(folders.back() / part);
    }
  }
  return folders;
}

double control_group_cores() {
  double cores = unlimited;
  for (const auto& group : control_groups("/")) {
    // Without a limit the quotient is infinite or NaN, and fmin() passes over both.
    cores = std::fmin(cores, limit_in(group / "cpu.max") / limit_in(group / "cpu.max", 1));
    cores = std::fmin(cores,
                      limit_in(group / "cpu.cfs_quota_us") / limit_in(group / "cpu.cfs_period_us"));
  }
  return cores;
}

double installed_bytes() {
#ifdef _SC_PHYS_PAGES
  const auto pages = static_cast<double>(::sysconf(_SC_PHYS_PAGES));
  if (pages > 0) return pages * static_cast<double>(::sysconf(_SC_PAGESIZE));
#endif
  return unlimited;
}

/// What is left of a limit of this process, whose use /proc/self/status gives after `label`.
double left_of_limit(decltype(RLIMIT_AS) resource, std::string_view label) {
  rlimit limit{};
  if (::getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return unlimited;
  return static_cast<double>(limit.rlim_cur) - labelled_bytes("/proc/self/status", label, 0);
}

fs::path find_as_shell(std::string_view command) {
  if (command.find('/') != std::string_view::npos) return command;
  const char* const search_path = std::getenv("PATH");
  // An empty entry, even the last, is the working folder.
  std::istringstream folders(search_path == nullptr ? "" : std::string(search_path) + ':');
  for (std::string folder; std::getline(folders, folder, ':');) {
    fs::path path = fs::path(folder) / command;
    std::error_code ignored;
    if (fs::is_regular_file(path, ignored) && ::access(path.c_str(), X_OK) == 0) return path;
  }
  return {};
}

}  // namespace

unsigned usable_cores() {
  double cores = std::thread::hardware_concurrency();
#if PHISTEP_LINUX
  cpu_set_t allowed;
  if (::sched_getaffinity(0, sizeof allowed, &allowed) == 0) cores = CPU_COUNT(&allowed);
#endif
  if (on_linux) cores = std::min(cores, control_group_cores());
  return static_cast<unsigned>(std::max(1.0, std::ceil(cores)));
}

double usable_bytes() {
  const double bytes = labelled_bytes("/proc/meminfo", "MemAvailable:", installed_bytes());
  return on_linux ? std::min(bytes, control_group_bytes()) : bytes;
}

double control_group_bytes(const fs::path& root) {
  double bytes = unlimited;
  for (const auto& group : control_groups(root)) {
    bytes = std::min(
        {bytes, limit_in(group / "memory.max"), limit_in(group / "memory.limit_in_bytes")});
  }
  return bytes;
}

double bytes_within_ulimits() {
  return std::min(left_of_limit(RLIMIT_AS, "VmSize:"), left_of_limit(RLIMIT_DATA, "VmData:"));
}

void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t size) {
#if PHISTEP_LINUX && defined(__GLIBC__)
  constexpr int mebibyte = 1 << 20;
  if (size < mebibyte / 4) return;
  // Arrays smaller than a huge page can share one only if they come from the heap, and if that
  // grows in large strides.
  [[maybe_unused]] static const int tuned = [] {
    // Under a limit, address space that is only held in reserve would count as used.
    rlimit space{};
    rlimit data{};
    getrlimit(RLIMIT_AS, &space);
    getrlimit(RLIMIT_DATA, &data);
    if (space.rlim_cur != RLIM_INFINITY || data.rlim_cur != RLIM_INFINITY) return 0;
    return mallopt(M_MMAP_THRESHOLD, 32 * mebibyte) + mallopt(M_TOP_PAD, 48 * mebibyte) +
           mallopt(M_TRIM_THRESHOLD, 128 * mebibyte);
  }();
  const auto first = reinterpret_cast<std::uintptr_t>(memory);
  // The reserve of the heap is advised too. Mappings may lie on either side of the heap.
  static const char in_program = 0;
  const auto heap_end = reinterpret_cast<std::uintptr_t>(sbrk(0));
  const bool in_heap = first > reinterpret_cast<std::uintptr_t>(&in_program) && first < heap_end;
  const std::uintptr_t end = in_heap ? heap_end : first + size;
  const std::size_t in_page = first % static_cast<std::size_t>(getpagesize());
  madvise(static_cast<char*>(memory) - in_page, end - first + in_page, MADV_HUGEPAGE);
#endif
}

void release_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

std::string processor_name() {
  const std::string model = labelled_text("/proc/cpuinfo", "model name").value_or("");
  if (const auto colon = model.find(": "); colon != std::string::npos) {
    return model.substr(colon + 2);
  }
  utsname system{};
  return ::uname(&system) >= 0 ? system.machine : "unknown";
}

fs::path executable_path(std::string_view argv0) {
  std::error_code failed;
  if (on_linux) {
    fs::path path = fs::read_symlink("/proc/self/exe", failed);
    if (!failed) return path;
  }
  const fs::path found = find_as_shell(argv0);
  return found.empty() ? found : fs::canonical(found, failed);
}

char** environment() {
  return environ;
}

int open_unnamed([[maybe_unused]] const fs::path& folder) {
#if PHISTEP_LINUX
  // Without /proc it could never be named.
  if (reopening_path(0)) return ::open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
#endif
  return -1;
}

bool link_unnamed(int descriptor, const fs::path& name) {
  const fs::path source = fs::path(own_descriptors) / std::to_string(descriptor);
  return ::linkat(AT_FDCWD, source.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

std::optional<fs::path> reopening_path(int descriptor) {
  if (!on_linux || ::access(own_descriptors, X_OK) != 0) return {};
  return fs::path(own_descriptors) / std::to_string(descriptor);
}

bool lists_descriptors(const fs::path& folder) {
  return folder == "/dev/fd" || (on_linux && folder == own_descriptors);
}

}  // namespace phistep::detail::platform
