#include <phistep/tests/cli/mpirun.hpp>
#include <phistep/tests/cli/problems.hpp>
#include <phistep/tests/support/catch.hpp>

#include <csignal>

namespace phistep::test {

TEST_CASE("under a launcher a build without MPI says so") {
  const Ending ending = shell(
      Scratch(), "cp \"$(command -v phistep)\" .; OMPI_COMM_WORLD_SIZE=2 ./phistep converge zds");
  CHECK(ending.status == 1);
  CHECK(contains(ending.err, "without MPI"));
}

TEST_CASE("PHISTEP_MPI is on or off, and matters only under a launcher") {
  const Scratch folder;
  const std::string map = "stability --method erk4 --k1 1 --k2 0:1:3";
  const std::string expected = succeed(folder, map).out;
  // This copy has no phistep-mpi to turn into.
  const std::string alone = " ./phistep " + map;
  const Ending off =
      shell(folder, "cp \"$(command -v phistep)\" .; PMI_SIZE=2 PHISTEP_MPI=off" + alone);
  CHECK(off.out == expected);
  CHECK(off.err.empty());
  CHECK(contains(shell(folder, "PMI_SIZE=2 PHISTEP_MPI=on" + alone).err, "without MPI"));
  const Ending misspelt = shell(folder, "PMI_SIZE=2 PHISTEP_MPI=of" + alone);
  CHECK(misspelt.status == 2);
  CHECK(contains(misspelt.err, "PHISTEP_MPI must be on or off"));
  CHECK(shell(folder, "PHISTEP_MPI=of" + alone).out == expected);
}

TEST_CASE("the first of several tasks of srun without MPI warns") {
  const Scratch folder;
  const auto messages = [&](const std::string& variables) {
    const Ending ending =
        shell(folder, variables + " phistep stability --method erk4 --k1 1 --k2 0");
    CHECK(ending.status == 0);
    return ending.err;
  };
  const std::string first = messages("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0");
  CHECK(contains(first, "these 4 tasks, so each does the whole job"));
  CHECK(contains(first, "srun --mpi=pmix"));
  CHECK(messages("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=1").empty());
  CHECK(messages("SLURM_STEP_NUM_TASKS=1 SLURM_PROCID=0").empty());
  CHECK(messages("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 PHISTEP_MPI=off").empty());
}

TEST_CASE("a launched solve waits for its checkpoint, and heeds signals meanwhile", "[slow]") {
  const Scratch folder;
  folder.write("p.toml", logistic_problem);
  const std::string run = "phistep solve p.toml --checkpoint run.ckpt --steps ";
  Process holder(folder, "exec " + run + "1e11");
  REQUIRE(holder.runs_until([&] { return std::filesystem::exists(folder / "run.ckpt"); }));
  const auto is_waiting = [&](const char* log) {
    return [&folder, log] { return contains(text_if_any(folder / log), "waiting for it to end"); };
  };
  Process stopped(folder, "PMI_SIZE=3 exec " + run + "1e11 2>stopped.log");
  Process other(folder, "PMI_SIZE=3 exec " + run + "10 2>other.log");
  REQUIRE(stopped.runs_until(is_waiting("stopped.log")));
  REQUIRE(other.runs_until(is_waiting("other.log")));

  stopped.signal(SIGTERM);
  CHECK(stopped.wait().status == 128 + SIGTERM);
  holder.signal(SIGTERM);
  CHECK(other.wait().status == 2);
  CHECK(contains(read_text(folder / "other.log"), "is from other settings"));
}

#ifdef PHISTEP_MPIEXEC
namespace {

/// Two ranks that run `first`, and a third that runs `last`. Each is a line of `sh`.
Ending mpirun_two_and_one(const Scratch& folder, const std::string& first,
                          const std::string& last) {
  return mpirun_each(folder, {first, first, last});
}

void check_ranks_refused(const Ending& ending, const std::string& difference) {
  INFO(ending.err);
  CHECK(ending.status == 2);
  CHECK(ending.out.empty());
  CHECK(occurrences(ending.err, "phistep: ") == 1);
  CHECK(contains(ending.err, difference));
  CHECK(contains(ending.err, "PHISTEP_MPI=off"));
}

constexpr const char* problem_with_data = R"toml(
equation = "u_t = rate*(u - u^2)"
initial = "start.csv"
exact = "1/(1 + exp(-rate*t))"
domain = [0, 1]
points = 2
time = [0, 2]
steps = 32
[parameters]
rate = 1
)toml";

/// The folders a and b, each with the same p.toml and start.csv.
void write_two_copies(const Scratch& folder) {
  for (const std::string copy : {"a", "b"}) {
    std::filesystem::create_directory(folder / copy);
    folder.write(copy + "/p.toml", problem_with_data);
    folder.write(copy + "/start.csv", "0.5\n0.5\n");
  }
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
  // The first two ranks get runs that would take hours, and the last all the others. Each run reads
  // the data again, and the last rank's vanishes once the study has begun.
  const Scratch folder;
  write_two_copies(folder);
  const std::string study =
      "exec phistep converge p.toml --steps 5e6,6e6,7e6,8e6,9e6,1e11,2e11 --checkpoint ../runs";
  const Process remover(folder, "until [ -e runs ]; do sleep 0.02; done; rm b/start.csv");
  const Ending ending = mpirun_two_and_one(folder, "cd a; " + study, "cd b; " + study);
  INFO(ending.err);
  CHECK(ending.status == 2);
  CHECK(contains(ending.err, "7 runs, 3 at a time"));
  CHECK(contains(ending.err, "b/start.csv"));
}

TEST_CASE("MPI ranks with different arguments are refused before they write", "[slow]") {
  struct Case {
    std::string first;
    std::string last;
    std::string difference;
  };
  const std::string study = "converge burgers --checkpoint runs --output t.csv";
  const std::string map = "stability --method erk4 --k1 0:1:9 --output t.csv --k2 ";
  const Case given = GENERATE_COPY(values<Case>(
      {{study + " --set nu=0.2", study + " --set nu=0.3",
        "--set is 'nu=0.2' on rank 0 and 'nu=0.3' on rank 2"},
       {study, study + " --end 0.5", "--end is not given on rank 0 and '0.5' on rank 2"},
       {study, study + "2", "--output is 't.csv' on rank 0 and 't.csv2' on rank 2"},
       {map + "0:1:9", map + "0:2:9", "--k2 is '0:1:9' on rank 0 and '0:2:9' on rank 2"},
       {"reproduce fig03", "reproduce fig04", "FIGURE is 'fig03' on rank 0 and 'fig04' on rank 2"},
       {"reproduce fig03", study, "the command is 'reproduce' on rank 0 and 'converge' on rank 2"},
       {study, map + "0", "the command is 'converge' on rank 0 and 'stability' on rank 2"},
       {study, "converge --help", "the command is 'converge' on rank 0 and 'help' on rank 2"}}));
  const Scratch folder;
  check_ranks_refused(mpirun_two_and_one(folder, "phistep " + given.first, "phistep " + given.last),
                      given.difference);
  CHECK(files_in(folder).empty());
}

TEST_CASE("MPI ranks that read different contents at one path are refused", "[slow]") {
  const auto [change, difference] = GENERATE(table<std::string, std::string>(
      {{"s/rate = 1/rate = 2/", "the problem's parameter rate is '1' on rank 0 and '2' on rank 2"},
       {"s/steps = 32/steps = 64/", "the problem's 'steps' is '32' on rank 0 and '64' on rank 2"},
       {"s/u^2/u^3/", "u^3"},
       {"s/0.5/0.25/", "the problem's definition or data is"}}));
  const Scratch folder;
  write_two_copies(folder);
  REQUIRE(shell(folder, "sed -i '" + change + "' b/*").status == 0);
  const std::string study = "phistep converge p.toml --checkpoint ../runs --output ../t.csv";
  check_ranks_refused(mpirun_two_and_one(folder, "cd a; " + study, "cd b; " + study), difference);
  CHECK(files_in(folder) == std::vector<std::string>{"a", "b"});
}

TEST_CASE("MPI ranks may differ in --jobs and read their own copies of a problem", "[slow]") {
  const Scratch folder;
  write_two_copies(folder);
  const Ending ending =
      mpirun_two_and_one(folder, "phistep converge a/p.toml", "phistep converge b/p.toml --jobs 3");
  CHECK(ending.status == 0);
  CHECK(without_seconds(ending.out) == without_seconds(succeed(folder, "converge a/p.toml").out));
}

TEST_CASE("with PHISTEP_MPI=off launched scripts run independent studies", "[slow]") {
  const Scratch folder;
  folder.write("p.toml", logistic_problem);
  // Each script has used its one start of MPI before.
  const auto script = [](const std::string& program, const std::string& rate) {
    return "phistep converge p.toml --output shared.csv && PHISTEP_MPI=off " + program +
           " converge p.toml --set rate=" + rate + " --output " + rate + ".csv";
  };
  const Ending ending = mpirun_each(folder, {script("phistep", "2"), script("phistep-mpi", "3")});
  INFO(ending.err);
  REQUIRE(ending.status == 0);
  for (const std::string rate : {"2", "3"}) {
    CHECK(without_seconds(read_text(folder / (rate + ".csv"))) ==
          without_seconds(succeed(folder, "converge p.toml --set rate=" + rate).out));
  }
}

TEST_CASE("a task that the launcher of another MPI leaves alone warns", "[slow]") {
  // One rank, which is told that it is one of three.
  const Ending ending = mpirun(
      Scratch(), "-n 1 env OMPI_COMM_WORLD_SIZE=3 phistep stability --method erk4 --k1 1 --k2 0");
  INFO(ending.err);
  CHECK(ending.status == 0);
  CHECK(contains(ending.err, "MPI does not connect these 3 tasks"));
}

TEST_CASE("ranks of solve with one checkpoint and output all succeed", "[slow]") {
  const Scratch folder;
  const std::string run = "solve zds --steps 400000 --output ";
  succeed(folder, run + "alone.csv");
  const Ending ending = mpirun(folder, "-n 3 phistep " + run + "ranks.csv --checkpoint run.ckpt");
  INFO(ending.err);
  CHECK(ending.status == 0);
  CHECK(occurrences(ending.err, "every rank runs its own solve") == 1);
  CHECK(occurrences(ending.err, "resuming from the checkpoint at t = 40,") == 2);
  CHECK(read_text(folder / "ranks.csv") == read_text(folder / "alone.csv"));
}

TEST_CASE("MPI ranks share the members of a sweep", "[slow]") {
  const Scratch folder;
  const std::string sweep = "solve burgers --sweep nu=0.05:0.1:5 --end 0.1 --output ";
  succeed(folder, sweep + "alone.h5");
  const Ending ending = mpirun(folder, "-n 3 phistep " + sweep + "shared.h5");
  CHECK(ending.status == 0);
  CHECK(occurrences(ending.err, "5 members, 3 at a time") == 1);
  CHECK((read_text(folder / "shared.h5") == read_text(folder / "alone.h5")));
}

#endif

}  // namespace phistep::test
