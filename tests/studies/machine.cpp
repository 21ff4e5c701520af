#include <phistep/studies/machine.hpp>
#include <phistep/studies/progress.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/scratch.hpp>

#include <cmath>

namespace phistep::studies {

TEST_CASE("the tightest memory limit of the control groups counts") {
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

TEST_CASE("durations are told in two units at most") {
  CHECK(duration_text(0.2) == "1 s");
  CHECK(duration_text(59.5) == "1 min 0 s");
  CHECK(duration_text(7500) == "2 h 5 min");
}

}  // namespace phistep::studies
