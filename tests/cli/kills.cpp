#include <phistep/tests/cli/problems.hpp>
#include <phistep/tests/cli/process.hpp>
#include <phistep/tests/support/catch.hpp>

#include <chrono>
#include <csignal>
#include <random>
#include <thread>

namespace phistep::test {
namespace {

/// Lets a command change the file `watched`, then kills it at a random moment soon after.
Ending kill_after_change(const Scratch& folder, const std::string& arguments,
                         const std::string& watched, std::mt19937& random) {
  const std::string before = text_if_any(folder / watched);
  Process process(folder, "exec phistep " + arguments);
  process.runs_until([&] { return text_if_any(folder / watched) != before; });
  std::this_thread::sleep_for(std::chrono::microseconds(random() % 8'000));
  process.signal(SIGKILL);
  return process.wait();
}

}  // namespace

TEST_CASE("a run in two dimensions killed and resumed 20 times has the bytes of an unbroken one",
          "[slow]") {
  const Scratch folder;
  folder.write("wave.toml", wave_packet_problem);
  const std::string run = "solve wave.toml --snapshots 14 ";
  succeed(folder, run + "--jobs 1 --output whole.npz");

  folder.write("u.npz", "earlier");
  const std::string resumable =
      run + "--output u.npz --checkpoint c --checkpoint-every 0.002 --jobs ";
  std::mt19937 random(1);
  for (int kill = 0; kill < 20; ++kill) {
    const Ending ending =
        kill_after_change(folder, resumable + std::to_string(1 + kill % 2), "c", random);
    INFO(ending.err);
    REQUIRE(ending.status == 128 + SIGKILL);
    CHECK(contains(ending.err, "resuming") == (kill > 0));
    CHECK(read_text(folder / "u.npz") == "earlier");
  }
  CHECK(contains(succeed(folder, resumable + "1").err, "resuming"));
  const bool same = read_text(folder / "u.npz") == read_text(folder / "whole.npz");
  CHECK(same);
  CHECK(files_in(folder) ==
        std::vector<std::string>{"c", "c.snapshots", "u.npz", "wave.toml", "whole.npz"});
}

TEST_CASE("SIGINT and SIGTERM save the run") {
  const Scratch folder;
  const int signal = GENERATE(SIGINT, SIGTERM);
  for (const bool resumes : {false, true}) {
    Process process(folder,
                    "exec phistep solve kdv --steps 1e11 --stabilize none --output u.csv "
                    "--checkpoint c --checkpoint-every 1e6");
    // The lock appears once the signals are caught.
    REQUIRE(process.runs_until([&] { return std::filesystem::exists(folder / "c.snapshots"); }));
    process.signal(signal);
    const Ending ending = process.wait();
    CHECK(ending.status == 128 + signal);
    CHECK(contains(ending.err, "the same command resumes"));
    CHECK(contains(ending.err, "resuming from") == resumes);
    CHECK(files_in(folder) == std::vector<std::string>{"c"});
  }
}

TEST_CASE("two runs cannot share a checkpoint") {
  const Scratch folder;
  const std::string run =
      "exec phistep solve kdv --steps 1e11 --stabilize none --checkpoint c --checkpoint-every 0.01";
  Process first(folder, run);
  REQUIRE(first.runs_until([&] { return std::filesystem::exists(folder / "c"); }));
  const Ending second = shell(folder, run);
  CHECK(second.status == 1);
  CHECK(contains(second.err, "in use by another phistep"));
}

TEST_CASE("a killed study resumes and gives the table of an unbroken one", "[slow]") {
  const Scratch folder;
  const std::string study =
      "converge zds --end 4 --method erk4,rk4 --steps 500,2000 --sweep dispersion=0.5:1:40";
  const std::string whole = succeed(folder, study).out;

  folder.write("t.csv", "earlier");
  std::mt19937 random(3);
  for (int kill = 0; kill < 5; ++kill) {
    REQUIRE(kill_after_change(folder, study + " --output t.csv --jobs 1", "t.csv.runs", random)
                .status == 128 + SIGKILL);
    CHECK(read_text(folder / "t.csv") == "earlier");
  }
  CHECK(contains(succeed(folder, study + " --output t.csv").err, "resumed with"));
  CHECK(without_seconds(read_text(folder / "t.csv")) == without_seconds(whole));
  CHECK(files_in(folder) == std::vector<std::string>{"t.csv"});
}

}  // namespace phistep::test
