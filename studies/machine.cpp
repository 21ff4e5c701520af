#include <phistep/integrators/internal/run.hpp>
#include <phistep/studies/machine.hpp>
#include <phistep/support/platform.hpp>

#include <fmt/format.h>

#include <algorithm>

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

double available_bytes(unsigned processes) {
  return std::min(detail::platform::usable_bytes() / processes,
                  detail::platform::bytes_within_ulimits());
}

double solve_bytes(const detail::Model& problem, const Options& options) {
  return detail::run_bytes(options,
                           {problem.layout.unknowns(), problem.width, problem.distinct_share}) +
         problem.nonlinear_bytes;
}

bool fits_in_memory(const detail::Model& problem, const Options& options) {
  return solve_bytes(problem, options) <= available_bytes();
}

void require_memory(std::string_view what, double needed, double available) {
  if (needed <= available) return;
  throw InputError(fmt::format("{} needs about {} of memory, but {} is available; use fewer points",
                               what, bytes_text(needed), bytes_text(std::max(available, 0.0))));
}

}  // namespace phistep::studies
