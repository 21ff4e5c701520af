#pragma once

#include <cstddef>
#include <memory>

namespace phistep::detail {

/// While it lives, share_out() on the thread that made it uses `size` threads. Being found through
/// the thread, it serves the stepper and the transforms inside N alike. OpenMP gives the same bits,
/// but by default its idle threads spin: two runs that shared two cores took 15 times as long.
class ThreadTeam {
 public:
  using Job = void (*)(const void* context, std::size_t begin, std::size_t end, unsigned member);

  explicit ThreadTeam(unsigned size);
  ThreadTeam(const ThreadTeam&) = delete;
  ThreadTeam& operator=(const ThreadTeam&) = delete;
  ~ThreadTeam();

  /// The size of this thread's team; 1 without one.
  static unsigned current_size();
  /// Use share_out().
  static void run(std::size_t count, std::size_t grain, Job job, const void* context);

 private:
  class Members;
  std::unique_ptr<Members> members_;
  ThreadTeam* outer_;
};

/// Below this many numbers, handing work to another thread costs more than it saves.
inline constexpr std::size_t sharing_grain = 4096;

/// Covers 0 to `count` with calls of `body(begin, end, member)`, at most one per member of the
/// team. Every `begin` is a multiple of `grain`. `body` must not throw.
template <class Body>
void share_out(std::size_t count, std::size_t grain, const Body& body) {
  if (count < 2 * grain) return body(std::size_t{0}, count, 0U);
  ThreadTeam::run(
      count, grain,
      [](const void* context, std::size_t begin, std::size_t end, unsigned member) {
        (*static_cast<const Body*>(context))(begin, end, member);
      },
      &body);
}

}  // namespace phistep::detail
