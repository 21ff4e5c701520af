// The files in samples/ were written by phistep 0.1.0 and must never be made anew: they show that
// what users have on disk can still be read.

#include <phistep/tests/cli/process.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/golden.hpp>

#include <cmath>

namespace phistep::test {
namespace {

void copy_samples(const Scratch& folder) {
  std::filesystem::copy(PHISTEP_SOURCE_DIR "/tests/cli/samples", folder.path());
}

/// The last bits depend on the processor, so the two runs agree only to round-off.
void check_resumes(const std::string& arguments, const std::string& checkpoint,
                   const std::string& time, double tolerance) {
  const Scratch folder;
  copy_samples(folder);
  const std::string run = "solve " + arguments + " --output -";
  const Ending resumed = succeed(folder, run + " --checkpoint " + checkpoint);
  CHECK(contains(resumed.err, "resuming from the checkpoint at t = " + time));
  const auto rows = parse_rows(resumed.out);
  const auto expected = parse_rows(succeed(folder, run).out);
  REQUIRE(rows.size() == expected.size());
  double difference = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const auto& cell : rows[i].cells) {
      difference = std::max(difference,
                            std::abs(rows[i].number(cell.first) - expected[i].number(cell.first)));
    }
  }
  CHECK(difference < tolerance);
}

}  // namespace

TEST_CASE("a checkpoint of version 1 with its journal resumes") {
  check_resumes(
      "zds --points 16 --method epbm5 --stabilize spectral:pi/128 --end 2 --steps 20 --snapshots 4",
      "multivalue.ckpt", "1.5,", 1e-12);
}

TEST_CASE("a checkpoint of version 1 with adaptive steps resumes") {
  // A later version may choose other steps, within the tolerance.
  check_resumes("burgers.toml --tol 1e-9 --stabilize none --snapshots 2", "adaptive.ckpt", "0.",
                1e-7);
}

TEST_CASE("finished runs of version 1 are reused") {
  const Scratch folder;
  copy_samples(folder);
  const std::string study = "converge logistic.toml --method erk4 --stabilize none --steps 8,16";
  const Ending resumed = succeed(folder, study + " --checkpoint study.runs");
  CHECK(contains(resumed.err, "resumed with 2 finished runs"));
  const auto rows = parse_rows(resumed.out);
  const auto expected = parse_rows(succeed(folder, study).out);
  for (const std::size_t i : {0, 1}) {
    CHECK(std::abs(rows.at(i).number("error") - expected.at(i).number("error")) < 1e-14);
    CHECK(rows.at(i).text("evaluations") == expected.at(i).text("evaluations"));
  }
}

}  // namespace phistep::test
