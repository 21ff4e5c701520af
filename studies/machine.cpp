#include <phistep/equations/flows/flow.hpp>
#include <phistep/integrators/internal/run.hpp>
#include <phistep/integrators/methods/scheme.hpp>
#include <phistep/studies/machine.hpp>
#include <phistep/support/platform.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <thread>

namespace phistep::studies {
namespace {

std::string bytes_text(double bytes) {
  if (bytes >= 1e12) return fmt::format("{:.1f} TB", bytes / 1e12);
  if (bytes >= 1e9) return fmt::format("{:.1f} GB", bytes / 1e9);
  return fmt::format("{:.0f} MB", bytes / 1e6);
}

}  // namespace

unsigned available_cores() {
  return detail::platform::usable_cores();
}

unsigned available_cores(const detail::Ranks& ranks) {
  if (ranks.is_alone()) return available_cores();
  return std::clamp(std::thread::hardware_concurrency() / ranks.on_this_machine(), 1U,
                    available_cores());
}

double available_bytes(unsigned processes) {
  return std::min(detail::platform::usable_bytes() / processes,
                  detail::platform::bytes_within_ulimits());
}

double solve_bytes(const detail::Model& problem, const detail::RunOptions& options) {
  const detail::Dynamics& dynamics = problem.dynamics;
  const double flow = is_splitting(*options.method.scheme)
                          ? flow_bytes(dynamics.components(), problem.grid(), options.method.order)
                          : 0;
  return detail::run_bytes(options, dynamics.shape()) + dynamics.nonlinear_bytes() + flow;
}

bool fits_in_memory(const detail::Model& problem, const detail::RunOptions& options) {
  return has_memory(solve_bytes(problem, options), problem.grid().ranks());
}

void require_memory(std::string_view what, double needed, double available,
                    std::string_view fewer) {
  if (needed <= available) return;
  throw InputError(fmt::format("{} needs about {} of memory, but {} is available; use fewer {}",
                               what, bytes_text(needed), bytes_text(std::max(available, 0.0)),
                               fewer));
}

void require_memory_on_each(std::string_view what, double needed, const detail::Ranks& ranks,
                            std::string_view fewer) {
  const double available = available_bytes(ranks.on_this_machine());
  if (ranks.is_alone()) return require_memory(what, needed, available, fewer);
  ranks.together([&] {
    if (needed <= available) return;
    throw InputError(fmt::format(
        "{} needs about {} of memory on each of {} ranks, but on a machine with {} of them "
        "each has {}; use more machines or fewer {}",
        what, bytes_text(needed), ranks.size(), ranks.on_this_machine(),
        bytes_text(std::max(available, 0.0)), fewer));
  });
}

bool has_memory(double needed, const detail::Ranks& ranks) {
  return ranks.all(needed <= available_bytes(ranks.on_this_machine()));
}

}  // namespace phistep::studies
