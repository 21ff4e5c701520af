#pragma once

#include <chrono>
#include <string>

namespace phistep::studies {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start);

/// Like "1 step" or "2 steps".
std::string counted(std::size_t count, const std::string& noun);

/// Like "42 s", "3 min 20 s" or "2 h 5 min".
std::string duration_text(double seconds);

/// Shows on standard error how far work has come and how long the rest should take: a bar on a
/// terminal, a line now and then in a log. Short work shows nothing.
class Progress {
 public:
  /// `done` is the fraction that an earlier process did.
  explicit Progress(double done = 0);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  /// Erases the bar.
  ~Progress();

  void show(double fraction);

 private:
  Clock::time_point start_ = Clock::now();
  double done_at_start_;
  bool terminal_;
  double next_seconds_;
  bool drawn_ = false;
};

}  // namespace phistep::studies
