#pragma once

#include <algorithm>
#include <mutex>
#include <string>
#include <vector>

namespace phistep::detail::equations {

/// Warnings about formulas that are legal but probably not meant. A formula is read again for each
/// grid, perhaps by several threads, so repeated lines are dropped and access is locked.
class Doubts {
 public:
  void add(std::string line) {
    const std::scoped_lock lock(mutex_);
    if (std::ranges::count(lines_, line) == 0) lines_.push_back(std::move(line));
  }
  std::vector<std::string> lines() const {
    const std::scoped_lock lock(mutex_);
    return lines_;
  }

 private:
  mutable std::mutex mutex_;
  std::vector<std::string> lines_;
};

}  // namespace phistep::detail::equations
