#pragma once

#include <phistep/integrators/checking/companion.hpp>

#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace phistep::detail {

/// Keeps a Companion at work on a thread of its own, for as long as this lives.
class Follower {
 public:
  /// It takes in new samples after every `batch` steps. Throws std::system_error without a thread.
  Follower(Companion& companion, std::size_t batch);
  Follower(const Follower&) = delete;
  Follower& operator=(const Follower&) = delete;
  ~Follower();

  void add(Sample sample);
  /// Ends the thread, and leaves the companion with every sample it has yet to reach. Rethrows
  /// what the thread has thrown.
  void stop();

 private:
  void work();
  void join();
  void hand_over();

  Companion& companion_;
  std::size_t batch_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Sample> arrived_;
  bool stopping_ = false;
  std::exception_ptr failure_;
  std::thread thread_;
};

}  // namespace phistep::detail
