#include <phistep/tests/cli/problems.hpp>
#include <phistep/tests/cli/process.hpp>
#include <phistep/tests/support/catch.hpp>

#include <unistd.h>

namespace phistep::test {

TEST_CASE("under a launcher a build without MPI says so") {
  const Ending ending = shell(
      Scratch(), "cp \"$(command -v phistep)\" .; OMPI_COMM_WORLD_SIZE=2 ./phistep converge zds");
  CHECK(ending.status == 1);
  CHECK(contains(ending.err, "without MPI"));
}

#ifdef PHISTEP_MPIEXEC
namespace {

/// Keeps Open MPI to this machine: shared memory between the ranks, loopback for the launcher.
Ending mpirun(const Scratch& folder, const std::string& arguments) {
  const std::string as_root =
      ::geteuid() == 0 ? "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 " : "";
  return shell(folder,
               as_root +
                   "OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo "
                   "OMPI_MCA_ras=^slurm OMPI_MCA_rmaps_base_oversubscribe=1 "
                   "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe '" PHISTEP_MPIEXEC "' " +
                   arguments);
}

std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

}  // namespace

TEST_CASE("three MPI ranks give the table of one process and resume its runs", "[slow]") {
  const Scratch folder;
  const std::string study =
      "converge zds --method erk4,epbm5,rk4 --stabilize none,auto --sweep dispersion=1,-1 --steps "
      "500,";
  const std::string alone = succeed(folder, study + "1000,2000 --jobs 1").out;

  const Ending ranks = mpirun(folder, "-n 3 phistep " + study + "1000,2000");
  INFO(ranks.err);
  CHECK(ranks.status == 0);
  CHECK(occurrences(ranks.err, "36 runs, 3 at a time") == 1);
  CHECK(without_seconds(ranks.out) == without_seconds(alone));

  succeed(folder, study + "1000 --checkpoint runs");
  const Ending resumed = mpirun(folder, "-n 3 phistep " + study + "1000,2000 --checkpoint runs");
  CHECK(contains(resumed.err, "resumed with"));
  CHECK(without_seconds(resumed.out) == without_seconds(alone));
}

TEST_CASE("MPI ranks reproduce the bytes of one process", "[slow]") {
  const Scratch folder;
  succeed(folder, "reproduce fig01 --output alone");
  CHECK(mpirun(folder, "-n 2 phistep reproduce fig01 --output ranks").status == 0);
  std::size_t compared = 0;
  for (const auto& file : std::filesystem::directory_iterator(folder / "alone")) {
    if (file.path().extension() != ".npz") continue;
    const bool same =
        read_text(file.path()) == read_text(folder.path() / "ranks" / file.path().filename());
    CHECK(same);
    ++compared;
  }
  CHECK(compared > 0);
}

TEST_CASE("an error on all MPI ranks or on the leader is told once and ends the job", "[slow]") {
  const bool on_all = GENERATE(true, false);
  const Ending ending = mpirun(Scratch(), std::string("-n 3 phistep converge zds ") +
                                              (on_all ? "--method erk44" : "--output no/t.csv"));
  INFO(ending.err);
  CHECK(ending.status == (on_all ? 2 : 1));
  CHECK(occurrences(ending.err, on_all ? "unknown method" : "cannot write") == 1);
}

TEST_CASE("an error in the task of one MPI rank ends the job with its message", "[slow]") {
  // The last rank alone has an initial value that is not finite. The others' runs would take hours.
  const Scratch folder;
  std::string problem = logistic_problem;
  folder.write("good.toml", problem);
  folder.write("bad.toml", problem.replace(problem.find("0.5"), 3, "1/x"));
  const std::string steps = " --steps 1e11,2e11,3e11";
  const Ending ending = mpirun(folder, "-n 2 phistep converge good.toml" + steps +
                                           " : -n 1 phistep converge bad.toml" + steps);
  INFO(ending.err);
  CHECK(ending.status == 2);
  CHECK(contains(ending.err, "bad.toml"));
}
#endif

}  // namespace phistep::test
