// The files in samples/ were written by phistep 0.1.0 and must never be made anew: they show that
// what users have on disk can still be read, and that their commands give the same numbers.

#include <phistep/tests/cli/mpirun.hpp>
#include <phistep/tests/cli/samples.hpp>

#include <nlohmann/json.hpp>

#include <cmath>

namespace phistep::test {
namespace {

/// A later version may choose other steps. Those stored, for --tol 1e-7, end with errors near 1e-6.
constexpr double sample_adaptive_error = 1e-5;

/// The last bits depend on the processor, so the two runs agree only to round-off.
void check_resumes(const std::string& arguments, const std::string& checkpoint,
                   const std::string& time, double tolerance) {
  const Scratch folder;
  copy_samples(folder);
  const std::string run = "solve " + arguments + " --output -";
  const Ending resumed = succeed(folder, run + " --checkpoint " + checkpoint);
  CHECK(contains(resumed.err, "resuming from the checkpoint at t = " + time));
  CHECK(csv_difference(resumed.out, succeed(folder, run).out) < tolerance);
}

/// A `solve` with the checkpoint auto/NAME.ckpt and the output auto/NAME.csv.
struct StoredSolve {
  std::string name;
  std::string arguments;
  std::size_t stopped_after = 0;
  /// What `auto` ended with. Empty for adaptive steps, on which it depends.
  std::string stabilizer{};
};

const std::vector<StoredSolve> stored_solves{
    {"zds", "zds --end 20", 31, "spectral:pi/256"},
    {"zds-adaptive", "zds --end 20 --tol 1e-7", 31},
    {"kdv", "kdv --end 20 --points 128 --set delta=0.07 --steps 5000 --method epbm5", 255,
     "spectral:pi/2048"},
    {"kdv-soliton", "kdv-soliton --end 100 --points 192 --steps 4000 --method epbm5", 255,
     "spectral:pi/128"},
    {"wave", "wave.toml --snapshots 7", 255, "spectral:pi/2048"},
    {"names", "names.toml", 63, "spectral:pi/1024"},
    {"names-adaptive", "names.toml --tol 1e-7", 127},
    {"plane", "plane.toml --method epbm5", 511, "spectral:pi/64"},
    {"gain-raised", "gain.toml --method epbm5", 895, "spectral:pi/16"},
    {"gain-adaptive", "gain.toml --tol 1e-7", 127},
    {"gain-finished", "gain.toml", 1000, "spectral:pi/16"},
    {"wave-continued", "wave-from-npz.toml", 127, "spectral:pi/16"},
    {"plane-continued", "plane-from-csv.toml", 511, "spectral:pi/32"}};

/// Returns the run's messages.
std::string check_stored_solve(const StoredSolve& sample, const std::string& more_arguments) {
  const Scratch folder;
  copy_samples(folder, "auto");
  const Ending ending = succeed(
      folder, "solve " + sample.arguments + more_arguments + " --output - --stats stats.json");
  const bool adaptive = sample.stabilizer.empty();
  CHECK(csv_difference(ending.out, read_text(folder / (sample.name + ".csv"))) <
        (adaptive ? sample_adaptive_error : sample_rounding));
  if (!adaptive) {
    const auto stats = nlohmann::json::parse(read_text(folder / "stats.json"));
    CHECK(stats.at("stabilize").get<std::string>() == sample.stabilizer);
  }
  return ending.err;
}

}  // namespace

TEST_CASE("the comparison with stored samples overlooks no difference") {
  const std::string stored = "t,u\n0,1\n1,2\n";
  CHECK(csv_difference("t,u\n0,1.5\n1,2\n", stored) == 0.5);
  for (const char* other : {"t,u\n0,nan\n1,2\n", "t,u\n0,1\n", "t,v\n0,1\n1,2\n", ""}) {
    CHECK(std::isinf(csv_difference(other, stored)));
  }
}

TEST_CASE("a checkpoint of version 1 with its journal resumes") {
  check_resumes(
      "zds --points 16 --method epbm5 --stabilize spectral:pi/128 --end 2 --steps 20 --snapshots 4",
      "multivalue.ckpt", "1.5,", 1e-12);
}

TEST_CASE("a checkpoint of version 2 resumes a system and its error check") {
  check_resumes("pendulum.toml", "checked.ckpt", "", 1e-10);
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

TEST_CASE("checkpoints of 0.1.0 under auto resume to its numbers", "[slow]") {
  const StoredSolve sample = GENERATE(from_range(stored_solves));
  INFO(sample.name);
  const std::string messages = check_stored_solve(sample, " --checkpoint " + sample.name + ".ckpt");
  INFO(messages);
  CHECK(contains(messages, "resuming from the checkpoint"));
  CHECK(contains(messages, "after " + std::to_string(sample.stopped_after) + " steps"));
}

TEST_CASE("fresh runs under auto give the numbers of 0.1.0", "[slow]") {
  const StoredSolve sample = GENERATE(from_range(stored_solves));
  INFO(sample.name);
  check_stored_solve(sample, "");
}

#ifdef PHISTEP_MPIEXEC
TEST_CASE("three ranks resume the checkpoints of 0.1.0 and give its outputs", "[slow]") {
  const auto [name, arguments] = GENERATE(table<std::string, std::string>(
      {{"gain-raised", "gain.toml --method epbm5"}, {"plane-continued", "plane-from-npz.toml"}}));
  const Scratch folder;
  copy_samples(folder, "auto");
  const Ending ending = mpirun(
      folder, "-n 3 phistep solve " + arguments + " --checkpoint " + name + ".ckpt --output -");
  INFO(ending.err);
  REQUIRE(ending.status == 0);
  CHECK(contains(ending.err, "resuming from the checkpoint"));
  CHECK(csv_difference(ending.out, read_text(folder / (name + ".csv"))) < sample_rounding);
}
#endif

TEST_CASE("the CSV and the .npz of 0.1.0 are the same initial value") {
  // These checkpoints were made from the other format, and hold a digest of the values.
  check_stored_solve({"wave-continued", "wave-from-csv.toml", 127, "spectral:pi/16"},
                     " --checkpoint wave-continued.ckpt");
  check_stored_solve({"plane-continued", "plane-from-npz.toml", 511, "spectral:pi/32"},
                     " --checkpoint plane-continued.ckpt");
}

TEST_CASE("an .npz has the arrays that 0.1.0 wrote", "[slow]") {
  const Scratch folder;
  copy_samples(folder, "auto");
  succeed(folder, "solve wave.toml --snapshots 7 --output new-wave.npz");
  succeed(folder, "solve plane.toml --method epbm5 --output new-plane.npz");
  CHECK(with_numpy(folder, R"(
for name in 'wave.npz', 'plane.npz':
    old, new = np.load(name), np.load('new-' + name)
    print(*(key for key in sorted(old) if new[key].shape == old[key].shape
            and new[key].dtype == old[key].dtype and abs(new[key] - old[key]).max() < 1e-10))
)") == "t u x\nt u x y\n");
}

TEST_CASE("parameters and invariants keep the meaning they had in 0.1.0") {
  const Scratch folder;
  copy_samples(folder, "auto");
  const auto stats = nlohmann::json::parse(succeed(folder, "solve names.toml --stats -").out);
  CHECK(stats.at("parameters") ==
        nlohmann::json{{"z", 1}, {"v", 0.25}, {"k", 2}, {"mean", 0.75}, {"noise", -2}});
  const auto final_value = [&](const char* name) {
    return stats.at("invariants").at(name).at("final").get<double>();
  };
  CHECK(std::abs(final_value("mass") - 3.5342926013410567) < sample_rounding);
  CHECK(std::abs(final_value("energy") - 16.125210480773244) < sample_rounding);
}

TEST_CASE("studies under auto reuse the runs of 0.1.0 and give its tables") {
  const Scratch folder;
  copy_samples(folder, "auto");
  const auto check_study = [&](const std::string& name, const std::string& arguments) {
    INFO(name);
    const std::string study = "converge " + name + ".toml " + arguments;
    const std::string stored = read_text(folder / (name + "-study.csv"));
    const Ending resumed = succeed(folder, study + " --checkpoint " + name + ".runs");
    CHECK(contains(resumed.err, "resumed with 4 finished runs"));
    check_stored_table(resumed.out, stored);
    check_stored_table(succeed(folder, study).out, stored);
  };
  check_study("names", "--method erk4,epbm5 --steps 1500,3000");
  // Without an exact solution, two of its runs are for the reference.
  check_study("wave", "--steps 1000,2000");
}

}  // namespace phistep::test
