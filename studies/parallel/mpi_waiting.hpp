#pragma once

#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <thread>

namespace phistep::studies {

/// MPI's blocking calls spin, which takes a core from a rank that has work. This sleeps instead,
/// the longer the longer it has waited.
template <class Ready>
void sleep_until(const Ready& ready) {
  using std::chrono::microseconds;
  for (microseconds pause(1); !ready(); pause = std::min(2 * pause, microseconds(1000))) {
    std::this_thread::sleep_for(pause);
  }
}

inline bool is_complete(MPI_Request& request) {
  int done = 0;
  MPI_Test(&request, &done, MPI_STATUS_IGNORE);
  return done != 0;
}

inline void complete(MPI_Request& request) {
  sleep_until([&] { return is_complete(request); });
}

}  // namespace phistep::studies
