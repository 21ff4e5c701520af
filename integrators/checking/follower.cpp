#include <phistep/integrators/checking/follower.hpp>

#include <utility>

namespace phistep::detail {

Follower::Follower(Companion& companion, std::size_t batch)
    : companion_(companion), batch_(batch), thread_(&Follower::work, this) {}

Follower::~Follower() {
  join();
}

void Follower::add(Sample sample) {
  {
    const std::lock_guard lock(mutex_);
    arrived_.push_back(std::move(sample));
  }
  changed_.notify_one();
}

void Follower::stop() {
  join();
  if (failure_) std::rethrow_exception(failure_);
  hand_over();
}

void Follower::join() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_one();
  if (thread_.joinable()) thread_.join();
}

void Follower::hand_over() {
  for (Sample& sample : arrived_) companion_.add(std::move(sample));
  arrived_.clear();
}

void Follower::work() try {
  for (;; companion_.follow(batch_)) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return stopping_ || !arrived_.empty() || companion_.is_behind(); });
    if (stopping_) return;
    hand_over();
  }
} catch (...) {
  failure_ = std::current_exception();
}

}  // namespace phistep::detail
