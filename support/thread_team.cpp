#include <phistep/support/thread_team.hpp>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

namespace phistep::detail {
namespace {

thread_local ThreadTeam* current_team = nullptr;

}  // namespace

class ThreadTeam::Members {
 public:
  explicit Members(unsigned size) : size_(size) {}
  Members(const Members&) = delete;
  Members& operator=(const Members&) = delete;

  ~Members() {
    stopping_ = true;
    signal([this] { ++round_; });
    for (std::thread& thread : threads_) thread.join();
  }

  unsigned size() const { return size_; }

  void run(std::size_t count, std::size_t grain, Job job, const void* context) {
    // Started at the first large job, so small systems never pay for threads.
    while (threads_.size() + 1 < size_) {
      threads_.emplace_back(&Members::serve, this, static_cast<unsigned>(threads_.size() + 1));
    }
    work_ = {count, grain, job, context};
    working_ = size_ - 1;
    signal([this] { ++round_; });
    do_share(0);
    await([this] { return working_ == 0; });
  }

 private:
  struct Work {
    std::size_t count;
    std::size_t grain;
    Job job;
    const void* context;
  };

  void serve(unsigned member) {
    for (unsigned done = 0;; ++done) {
      await([&] { return round_ != done; });
      if (stopping_) return;
      do_share(member);
      signal([this] { --working_; });
    }
  }

  void do_share(unsigned member) const {
    const std::size_t grains = (work_.count + work_.grain - 1) / work_.grain;
    const std::size_t begin = grains * member / size_ * work_.grain;
    const std::size_t end = std::min(grains * (member + 1) / size_ * work_.grain, work_.count);
    if (begin < end) work_.job(work_.context, begin, end, member);
  }

  template <class Change>
  void signal(const Change& change) {
    {
      const std::lock_guard lock(mutex_);
      change();
    }
    changed_.notify_all();
  }

  /// Jobs follow each other within microseconds, sooner than a sleeping thread wakes.
  template <class Condition>
  void await(const Condition& condition) {
    for (int attempt = 0; attempt < 1000; ++attempt) {
      if (condition()) return;
      std::this_thread::yield();
    }
    std::unique_lock lock(mutex_);
    changed_.wait(lock, condition);
  }

  unsigned size_;
  Work work_{};
  std::atomic<unsigned> round_ = 0;
  std::atomic<unsigned> working_ = 0;
  std::atomic<bool> stopping_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<std::thread> threads_;
};

ThreadTeam::ThreadTeam(unsigned size)
    : members_(std::make_unique<Members>(std::max(size, 1U))), outer_(current_team) {
  current_team = this;
}

ThreadTeam::~ThreadTeam() {
  // Teams need not end in the reverse order of their making.
  ThreadTeam** link = &current_team;
  while (*link != nullptr && *link != this) link = &(*link)->outer_;
  if (*link != nullptr) *link = outer_;
}

unsigned ThreadTeam::current_size() {
  return current_team == nullptr ? 1 : current_team->members_->size();
}

void ThreadTeam::run(std::size_t count, std::size_t grain, Job job, const void* context) {
  if (current_size() == 1) return job(context, 0, count, 0);
  current_team->members_->run(count, grain, job, context);
}

}  // namespace phistep::detail
