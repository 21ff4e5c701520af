// One solve under mpirun, against the same in one process.

#include <phistep/tests/cli/mpirun.hpp>
#include <phistep/tests/support/catch.hpp>

#include <algorithm>
#include <csignal>
#include <iterator>
#include <sstream>

#ifdef PHISTEP_MPIEXEC
namespace phistep::test {
namespace {

const std::string decaying_plane = R"toml(equation = "u_t = nu*laplacian(u)"
initial = "sin(x)*cos(2*y)"
exact = "exp(-5*nu*t)*sin(x)*cos(2*y)"
domain = [[0, "2*pi"], [0, "2*pi"]]
points = 16
time = [0, 1]
steps = 4
[parameters]
nu = 0.1
)toml";

Ending succeed_on(int ranks, const Scratch& folder, const std::string& arguments) {
  Ending ending = mpirun(folder, "-n " + std::to_string(ranks) + " phistep " + arguments);
  INFO(ending.err);
  REQUIRE(ending.status == 0);
  return ending;
}

double largest_gap_of_archives(const Scratch& folder, const std::string& a, const std::string& b) {
  return std::stod(with_numpy(folder, "a, b = np.load('" + a + "'), np.load('" + b +
                                          "')\nprint(max(abs(a[k] - b[k]).max() for k in a))"));
}

/// Three ranks that each write their process number to pid.RANK.
std::string named_ranks(const std::string& arguments) {
  return mpirun_line("-n 3 sh -c 'echo $$ >pid.$PMIX_RANK; exec phistep " + arguments + "'");
}

void signal_rank(const Scratch& folder, int rank, int signal) {
  REQUIRE(::kill(std::stoi(read_text(folder / ("pid." + std::to_string(rank)))), signal) == 0);
}

}  // namespace

TEST_CASE("three ranks give the flow, the plot and the movie of one process", "[slow]") {
  const Scratch folder;
  const auto run = [](const std::string& name) {
    return "solve taylor-green --points 32,20,28 --snapshots 2 --samples 3 --output " + name +
           ".npz --plot " + name + ".png --movie " + name + ".gif";
  };
  succeed(folder, run("one"));
  const Ending shared = succeed_on(3, folder, run("three"));
  CHECK(occurrences(shared.err, "3 ranks of") == 1);
  CHECK(occurrences(shared.err, "estimated error") == 1);
  CHECK(largest_gap_of_archives(folder, "one.npz", "three.npz") < 1e-12);
  CHECK((read_text(folder / "one.png") == read_text(folder / "three.png")));
  CHECK((read_text(folder / "one.gif") == read_text(folder / "three.gif")));
  succeed_on(3, folder, run("again"));
  CHECK((read_text(folder / "again.npz") == read_text(folder / "three.npz")));
}

TEST_CASE("a solve that is killed or stopped on three ranks resumes on two or on one", "[slow]") {
  const Scratch folder;
  const std::string run = "solve taylor-green --end 0.3 --steps 300 --snapshots 6 --output ";
  const std::string saving = run + "u.npz --checkpoint run.ckpt";
  succeed(folder, run + "whole.npz");
  const int signal = GENERATE(SIGKILL, SIGTERM);
  folder.write("u.npz", "earlier");
  Process job(folder, named_ranks(saving + " --checkpoint-every 0.05"));
  REQUIRE(job.runs_until([&] { return std::filesystem::exists(folder / "run.ckpt"); }));
  signal_rank(folder, 1, signal);
  const Ending ending = job.wait();
  CHECK(ending.status == 128 + signal);
  if (signal == SIGTERM) CHECK(occurrences(ending.err, "the same command resumes") == 1);
  CHECK(read_text(folder / "u.npz") == "earlier");

  const Ending resumed =
      signal == SIGKILL ? succeed_on(2, folder, saving) : succeed(folder, saving);
  CHECK(occurrences(resumed.err, "resuming from the checkpoint") == 1);
  CHECK(!contains(resumed.err, "after 300 steps"));
  CHECK(largest_gap_of_archives(folder, "whole.npz", "u.npz") < 1e-12);
}

TEST_CASE("each of three ranks takes under half the memory of one process", "[slow]") {
  const Scratch folder;
  folder.write("peak.py",
               "import os, resource, subprocess, sys\nsubprocess.run(sys.argv[1:], check=True)\n"
               "os.write(1, b'%d ' % resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)");
  const std::string run =
      "python3 peak.py phistep solve taylor-green --points 128 --steps 1 --check off --output u.h5 "
      "--checkpoint c";
  const double alone = std::stod(shell(folder, run + " && rm c c.snapshots").out);
  std::istringstream peaks(mpirun(folder, "-n 3 " + run).out);
  const std::vector<double> shared(std::istream_iterator<double>{peaks}, {});
  REQUIRE(shared.size() == 3);
  CHECK(std::ranges::max(shared) < alone / 2);
}

TEST_CASE("ranks lay data files of every format on the grid", "[slow]") {
  const Scratch folder;
  const std::string field = R"py(
import h5py, scipy.io
axis = lambda n, closed=False: np.linspace(0, 2*np.pi, n, endpoint=closed)
f = lambda x, y: np.sin(x + 1) + np.cos(x - y + 2)/2
x, y = axis(14), axis(10)
)py";
  with_numpy(folder, field + R"py(
X, Y = np.meshgrid(axis(15, True)[::-1], y)
np.savez("a.npz", X=X, Y=Y, u=f(X, Y))
with h5py.File("b.h5", "w") as h:
    h.update(t=[0, 1], x=axis(9), y=y, u=np.stack([np.zeros((9, 10)), f(axis(9)[:, None], y)], -1))
scipy.io.savemat("c.mat", dict(x=x + x[1], y=y, u=f(x + x[1], y[:, None])), do_compression=True)
np.save("d.npy", np.asfortranarray(f(x[:, None], y)))
)py");
  folder.write("p.toml", R"toml(equation = ["a_t = 0", "b_t = 0", "c_t = 0", "d_t = 0"]
initial = {a = "a.npz", b = "b.h5", c = "c.mat", d = "d.npy"}
domain = [[0, "2*pi"], [0, "2*pi"]]
points = [14, 10]
time = [0, 1]
steps = 1
)toml");
  succeed_on(3, folder, "solve p.toml --output u.h5");
  CHECK(with_numpy(folder, field + R"py(
print([abs(h5py.File("u.h5")[name][-1] - f(x[:, None], y)).max() < 1e-14 for name in "abcd"])
)py") == "[True, True, True, True]\n");
}

TEST_CASE("a shared solve is refused once, and counts the ranks of a machine", "[slow]") {
  const auto [options, status, message] = GENERATE(table<std::string, int, std::string>(
      {{"--points 8192", 2, "on each of 3 ranks, but on a machine with 3 of them"},
       {"--output no/u.npz", 1, "cannot write"},
       {"--checkpoint damaged", 2, "is not a phistep checkpoint"}}));
  const Scratch folder;
  folder.write("damaged", "?");
  const Ending ending = mpirun(folder, "-n 3 phistep solve taylor-green " + options);
  INFO(ending.err);
  CHECK(ending.status == status);
  CHECK(occurrences(ending.err, message) == 1);
}

TEST_CASE("ranks that a grid cannot use are reported", "[slow]") {
  const Scratch folder;
  folder.write("p.toml", decaying_plane);
  CHECK(contains(succeed_on(4, folder, "solve p.toml --points 16,8").err,
                 "only 3 of the 4 ranks hold modes"));
  CHECK(
      contains(succeed_on(2, folder, "solve p.toml --points 4,16").err, "1 of 2 ranks stay idle"));
}

TEST_CASE("ranks with different solves each run their own, also twice in a script", "[slow]") {
  const Scratch folder;
  folder.write("p.toml", decaying_plane);
  const Ending ending = mpirun(folder,
                               "-n 2 sh -c 'for n in 1 2; do phistep solve p.toml --set "
                               "nu=0.$n$PMIX_RANK --output $n$PMIX_RANK.npz || exit; done'");
  INFO(ending.err);
  REQUIRE(ending.status == 0);
  CHECK(occurrences(ending.err, "--set is 'nu=0.10' on rank 0 and 'nu=0.11' on rank 1") == 1);
  CHECK(occurrences(ending.err, "can start MPI only once") == 1);
  CHECK(with_numpy(folder, R"py(
print([round(np.log(np.load(f"{n}.npz")["u"][-1].max()) / -5, 12) for n in (10, 11, 20, 21)])
)py") == "[0.1, 0.11, 0.2, 0.21]\n");
}

TEST_CASE("a solve that other tasks do not join runs alone", "[slow]") {
  const Scratch folder;
  folder.write("p.toml", decaying_plane);
  const Ending ending = mpirun_each(folder, {"exec phistep solve burgers --output a.npz",
                                             "exec phistep solve p.toml --output b.npz", "true"});
  INFO(ending.err);
  CHECK(ending.status == 0);
  CHECK(contains(ending.err, "not all tasks have begun"));
  CHECK(files_in(folder) == std::vector<std::string>{"a.npz", "b.npz", "p.toml"});
}

TEST_CASE("ranks that find different data under one name are refused", "[slow]") {
  const Scratch folder;
  folder.write("p.toml",
               "equation = 'u_t = u_xx'\ninitial = 'u.npy'\ndomain = [[0, 1], [0, 1]]\n"
               "points = [8, 4]\ntime = [0, 1]\nsteps = 1");
  std::filesystem::create_symlink("/dev/fd/7", folder / "u.npy");
  const auto run_with = [&](const std::string& second) {
    with_numpy(folder, "np.save('0', np.ones((8, 4))); np.save('1', " + second + ")");
    return mpirun(folder, "-n 2 sh -c 'exec phistep solve p.toml 7<$PMIX_RANK.npy'");
  };
  CHECK(run_with("np.ones((8, 4))").status == 0);
  for (const std::string second : {"np.full((8, 4), 1.01)", "np.ones((16, 6))"}) {
    const Ending stale = run_with(second);
    CHECK(stale.status == 2);
    CHECK(contains(stale.err, "ranks 0 and 1 find different data in"));
  }
}

TEST_CASE("every task of a script gets the status of a shared solve", "[slow]") {
  const auto [options, status] = GENERATE(
      table<std::string, std::string>({{"growing.toml", "3"},
                                       {"growing.toml --points 4", "3"},
                                       {"growing.toml --set unknown=1", "2"},
                                       {"growing.toml --plot u.unknown", "2"},
                                       {"growing.toml --checkpoint damaged", "2"},
                                       {"growing.toml --points 4 --checkpoint damaged", "2"},
                                       {"growing.toml --output no/u.npz", "1"}}));
  const Scratch folder;
  folder.write("damaged", "?");
  folder.write("growing.toml",
               "equation = 'u_t = u_xx + u^2'\ninitial = '1'\ndomain = [[0, 1], [0, 1]]\n"
               "points = 8\ntime = [0, 2]\nsteps = 40");
  const Ending ending =
      mpirun(folder, "-n 2 sh -c 'phistep solve " + options + "; echo $? >$PMIX_RANK'");
  INFO(ending.err);
  REQUIRE(ending.status == 0);
  CHECK(read_text(folder / "0") + read_text(folder / "1") == status + "\n" + status + "\n");
}

TEST_CASE("a signal to a busy or an idle rank saves, and the scripts go on", "[slow]") {
  const std::string points = GENERATE("16", "4,16");
  const Scratch folder;
  folder.write("p.toml", decaying_plane);
  Process job(folder,
              mpirun_line("-n 2 sh -c 'phistep solve p.toml --steps 2000000000 --points " + points +
                          " --checkpoint run.ckpt --checkpoint-every 0.05 & echo $! "
                          ">pid.$PMIX_RANK; wait $!; echo $? >$PMIX_RANK'"));
  REQUIRE(job.runs_until([&] { return std::filesystem::exists(folder / "run.ckpt"); }));
  signal_rank(folder, 1, SIGTERM);
  const Ending ending = job.wait();
  INFO(ending.err);
  REQUIRE(ending.status == 0);
  CHECK(occurrences(ending.err, "the same command resumes") == 1);
  CHECK(read_text(folder / "0") + read_text(folder / "1") == "143\n143\n");
}

TEST_CASE("a solve on one task leaves MPI to a study on all", "[slow]") {
  const Scratch folder;
  folder.write("p.toml", decaying_plane);
  const Ending ending =
      mpirun(folder,
             "-n 2 sh -c '[ $PMIX_RANK = 1 ] || phistep solve p.toml --output u.npz; "
             "phistep converge burgers --end 0.1 --output c.csv'");
  INFO(ending.err);
  CHECK(ending.status == 0);
  CHECK(!contains(ending.err, "can start MPI only once"));
  CHECK(files_in(folder) == std::vector<std::string>{"c.csv", "p.toml", "u.npz"});
}

// A later mpirun with the same process number uses the same folder.
TEST_CASE("a shared solve leaves nothing in the launcher's folder", "[slow]") {
  const Scratch folder;
  const Scratch temporary;
  folder.write("p.toml", decaying_plane);
  const Ending ending = shell(
      folder, "TMPDIR='" + (temporary / "") + "' " + mpirun_line("-n 2 phistep solve p.toml"));
  INFO(ending.err);
  REQUIRE(contains(ending.err, "2 ranks of"));
  CHECK(files_in(temporary).empty());
}

TEST_CASE("a second study in a launched script runs without MPI", "[slow]") {
  const Scratch folder;
  const std::string study = "phistep converge burgers --end 0.1 --output ";
  const Ending ending = mpirun(folder, "-n 2 sh -c '" + study + "a.csv && " + study + "b.csv'");
  INFO(ending.err);
  REQUIRE(ending.status == 0);
  CHECK(without_seconds(read_text(folder / "a.csv")) ==
        without_seconds(read_text(folder / "b.csv")));
}

}  // namespace phistep::test
#endif
