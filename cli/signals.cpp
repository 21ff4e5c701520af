#include <phistep/cli/signals.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <ctime>

namespace phistep::cli {
namespace {

std::atomic<int> stop_signal = 0;
std::atomic<double> stop_time = 0;

void on_stop_signal(int number) {
  timespec clock{};
  ::clock_gettime(CLOCK_MONOTONIC, &clock);
  const double now = static_cast<double>(clock.tv_sec) + 1e-9 * static_cast<double>(clock.tv_nsec);
  if (stop_signal == 0) {
    stop_time = now;
    stop_signal = number;
  } else if (now - stop_time >= 1) {
    // Sooner, it is no sign of impatience: `timeout` signals a process and then its whole group.
    std::signal(number, SIG_DFL);
    std::raise(number);
  }
}

}  // namespace

void report_write_failures() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // Otherwise the next file to be opened would take the stream's place, and receive its text.
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (::fcntl(stream, F_GETFD) < 0) ::open("/dev/null", O_RDONLY);
  }
}

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = on_stop_signal;
  action.sa_flags = SA_RESTART;
  ::sigaction(SIGINT, &action, nullptr);
  ::sigaction(SIGTERM, &action, nullptr);
}

bool stop_requested() {
  return stop_signal != 0;
}

void share_stop_signal(const detail::Ranks& ranks) {
  stop_signal = ranks.max(stop_signal.load());
}

void end_by_stop_signal() {
  std::signal(stop_signal, SIG_DFL);
  std::raise(stop_signal);
  // The first process of a container is immune to signals without a handler.
  std::_Exit(128 + stop_signal);
}

}  // namespace phistep::cli
