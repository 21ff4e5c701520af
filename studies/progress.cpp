#include <phistep/studies/progress.hpp>

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace phistep::studies {

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

std::string counted(std::size_t count, const std::string& noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string duration_text(double seconds) {
  const double whole = std::ceil(seconds);
  const double minutes = std::floor(whole / 60);
  if (minutes < 1) return fmt::format("{:.0f} s", whole);
  if (minutes < 60) return fmt::format("{:.0f} min {:.0f} s", minutes, std::fmod(whole, 60));
  return fmt::format("{:.0f} h {:.0f} min", std::floor(minutes / 60), std::fmod(minutes, 60));
}

Progress::Progress(double done)
    : done_at_start_(done),
      terminal_(::isatty(STDERR_FILENO) != 0),
      next_seconds_(terminal_ ? 0.3 : 10) {}

Progress::~Progress() {
  if (drawn_) std::fputs("\r\033[K", stderr);
}

void Progress::show(double fraction) {
  const double elapsed = seconds_since(start_);
  if (elapsed < next_seconds_) return;
  // The lines of a log thin out, to one in ten minutes.
  next_seconds_ = elapsed + (terminal_ ? 0.1 : std::min(elapsed, 600.0));

  fraction = std::clamp(fraction, 0.0, 1.0);
  std::string line =
      fmt::format("{:.0f}% after {}", std::floor(100 * fraction), duration_text(elapsed));
  if (fraction > done_at_start_) {
    const double left = elapsed * (1 - fraction) / (fraction - done_at_start_);
    line += fmt::format(", about {} left", duration_text(left));
  }
  if (terminal_) {
    constexpr std::size_t width = 24;
    const std::string filled(static_cast<std::size_t>(fraction * width), '#');
    line = fmt::format("\r[{:.<{}}] {}\033[K", filled, width, line);
    drawn_ = true;
  } else {
    line += '\n';
  }
  std::fputs(line.c_str(), stderr);
}

}  // namespace phistep::studies
