#pragma once

// All that phistep asks of Linux beyond POSIX, each with a fallback for other systems.
// Compiling platform.cpp with -DPHISTEP_POSIX_ONLY takes the fallbacks on Linux too.

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace phistep::detail::platform {

/// The cores this process may use, by its affinity and its control group's quota; elsewhere, all.
unsigned usable_cores();

/// The memory that is free, within the control group's limit; elsewhere, all that is installed.
double usable_bytes();

/// The least memory limit of this process's control groups and those above them; infinite if there
/// is none. /proc and /sys are looked for under `root`.
double control_group_bytes(const std::filesystem::path& root = "/");

/// What `ulimit -v` and `ulimit -d` leave to this process; elsewhere, the whole of the lesser one.
double bytes_within_ulimits();

/// Asks for huge pages under a fresh allocation, if it is large. Elsewhere it does nothing.
void prefer_huge_pages(void* memory, std::size_t size);
/// Gives the heap's free pages back to the system, which matters before arrays are allocated that
/// are too large for its holes.
void release_free_memory();

/// The processor's model, or failing that its architecture.
std::string processor_name();

/// The running program, links resolved; elsewhere, where a shell finds `argv0`. Empty if unknown.
std::filesystem::path executable_path(std::string_view argv0);

/// The variables to hand to a child process.
char** environment();

/// A new file in `folder` that has no name yet, so that even SIGKILL cannot leave it behind.
/// Returns its descriptor, or -1 where the system has no such files.
int open_unnamed(const std::filesystem::path& folder);

/// Names a file from open_unnamed(). On failure it returns false and sets errno.
bool link_unnamed(int descriptor, const std::filesystem::path& name);

/// A path by which a process opens its `descriptor` anew, with a position of its own. Elsewhere
/// there is none: /dev/fd/N shares the position with N.
std::optional<std::filesystem::path> reopening_path(int descriptor);

/// Whether the entries of `folder` are this process's descriptors, as those of /dev/fd are.
bool lists_descriptors(const std::filesystem::path& folder);

}  // namespace phistep::detail::platform
