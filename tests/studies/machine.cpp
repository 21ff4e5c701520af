#include <phistep/studies/machine.hpp>
#include <phistep/studies/progress.hpp>
#include <phistep/support/platform.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/scratch.hpp>

#include <cmath>
#include <thread>

namespace phistep::studies {

TEST_CASE("the tightest memory limit of the control groups counts") {
  using detail::platform::control_group_bytes;
  const test::Scratch root;
  for (const char* folder : {"proc/self", "sys/fs/cgroup/job/step", "sys/fs/cgroup/memory/job"}) {
    std::filesystem::create_directories(root / folder);
  }
  CHECK(std::isinf(control_group_bytes(root.path())));

  root.write("proc/self/cgroup", "0::/job/step\n");
  root.write("sys/fs/cgroup/job/step/memory.max", "max\n");
  root.write("sys/fs/cgroup/job/memory.max", "5000000\n");
  CHECK(control_group_bytes(root.path()) == 5e6);

  root.write("proc/self/cgroup", "5:cpu,cpuacct:/\n4:memory:/job\n");
  root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  root.write("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "7000000\n");
  CHECK(control_group_bytes(root.path()) == 7e6);
}

TEST_CASE("the machine has a name and a finite share of cores and memory") {
  CHECK(!detail::platform::processor_name().empty());
  CHECK(available_cores() >= 1);
  CHECK(available_cores() <= std::thread::hardware_concurrency());
  CHECK(available_bytes() > 1e7);
  CHECK(std::isfinite(available_bytes()));
  CHECK(available_bytes(1000) < available_bytes());
}

TEST_CASE("durations are told in two units at most") {
  CHECK(duration_text(0.2) == "1 s");
  CHECK(duration_text(59.5) == "1 min 0 s");
  CHECK(duration_text(7500) == "2 h 5 min");
}

}  // namespace phistep::studies
