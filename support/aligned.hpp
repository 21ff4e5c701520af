#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace phistep::detail {

/// Allocates on cache lines, whatever the compiler's flags, as vector loads and FFTW want.
template <class T>
struct AlignedAllocator {
  using value_type = T;
  static constexpr std::align_val_t alignment{64};

  AlignedAllocator() = default;
  template <class U>
  explicit AlignedAllocator(const AlignedAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) {
    return static_cast<T*>(::operator new(count * sizeof(T), alignment));
  }
  void deallocate(T* memory, std::size_t /*count*/) { ::operator delete(memory, alignment); }
  bool operator==(const AlignedAllocator& /*other*/) const { return true; }
};

template <class T>
using AlignedVector = std::vector<T, AlignedAllocator<T>>;

/// A distance, in complex numbers, between arrays of `count` that aligns them and keeps them out of
/// each other's cache sets.
constexpr std::size_t odd_cache_lines(std::size_t count) {
  return ((count + 3) / 4 | 1U) * 4;
}

}  // namespace phistep::detail
