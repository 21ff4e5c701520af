#include <phistep/tests/cli/problems.hpp>
#include <phistep/tests/cli/process.hpp>
#include <phistep/tests/support/catch.hpp>

#include <algorithm>

namespace phistep::test {
namespace {

struct Refusal {
  std::string arguments;
  std::string cause;
};

/// Each gets one line that names its cause, and leaves no file.
void check_refusals(int status, const std::vector<Refusal>& refusals) {
  const Scratch folder;
  for (const Refusal& refusal : refusals) {
    const Ending ending = shell(folder, "phistep " + refusal.arguments);
    INFO("phistep " << refusal.arguments << "\n" << ending.err);
    CHECK(ending.status == status);
    CHECK(contains(ending.err, refusal.cause));
    CHECK(std::count(ending.err.begin(), ending.err.end(), '\n') == 1);
    CHECK(ending.out.empty());
    CHECK(files_in(folder).empty());
  }
}

}  // namespace

TEST_CASE("unknown names get the nearest known one") {
  check_refusals(2, {{"slove zds", "'solve'"},
                     {"solve zsd", "'zds'"},
                     {"solve zds --method esdc66", "'esdc6'"},
                     {"solve zds --stabilize spectrl:0.1", "spectral"},
                     {"solve zds --stpes=5", "'--steps'"},
                     {"solve kdv --set detla=1", "'delta'"},
                     {"converge zds --method erk4,imkr4 --output t.csv", "'imrk4'"},
                     {"converge kdv --sweep detla=1,2", "'delta'"},
                     {"stability --method epbn5 --k1 0 --k2 0", "'epbm5'"},
                     {"reproduce fig99", "fig99"}});
}

TEST_CASE("malformed command lines are refused") {
  check_refusals(2, {{"", "no command"},
                     {"solve", "needs PROBLEM"},
                     {"solve zds kdv", "unexpected argument 'kdv'"},
                     {"solve zds --steps", "--steps needs a value"},
                     {"solve zds --output ''", "--output needs a value"},
                     {"solve zds --output --steps 5", "--output needs a value"},
                     {"solve zds --steps 5 --steps 6", "more than once"},
                     {"solve zds --steps 5 --dt 0.1", "--steps and --dt"},
                     {"solve zds --checkpoint-every 5", "needs --checkpoint"},
                     {"solve zds --method 'two\nlines'", "two?lines"},
                     {"stability --method erk4 --k1 0", "needs --k2"},
                     {"list all", "unexpected argument"}});
}

TEST_CASE("unusable values of solve are refused") {
  check_refusals(2, {{"solve zds --steps 0", "--steps"},
                     {"solve zds --steps -5", "--steps"},
                     {"solve zds --steps 2.5", "--steps"},
                     {"solve zds --dt nan", "--dt"},
                     {"solve zds --dt 0", "--dt"},
                     {"solve zds --dt 1e-300", "steps"},
                     {"solve zds --end 0", "--end"},
                     {"solve zds --tol 1e-30", "tolerance"},
                     {"solve zds --tol 1e-6 --method epbm5", "one-step"},
                     {"solve zds --points 0", "--points"},
                     {"solve zds --points 64,64", "points"},
                     {"solve zds --snapshots 0", "--snapshots"},
                     {"solve zds --jobs 0", "--jobs"},
                     {"solve zds --set dispersion", "NAME=VALUE"},
                     {"solve zds --set dispersion=inf", "finite"},
                     {"solve zds --stabilize spectral:pi/2 --checkpoint c", "pi/2"},
                     {"solve zds --stabilize hyper3:1", "even"},
                     {"solve zds --output u.mat", ".npz"},
                     {"solve zds --plot u.jpg", ".png"},
                     {"solve zds --checkpoint /dev/null", "regular file"}});
}

TEST_CASE("unusable values of the other commands are refused") {
  check_refusals(2, {{"converge zds --steps 10,,20", "empty item"},
                     {"converge zds --steps 10,0", "--steps"},
                     {"converge zds --target 0", "--target"},
                     {"converge zds --output t.npz", ".csv"},
                     {"converge kdv --sweep delta=1,2 --set delta=3", "both"},
                     {"stability --method erk4 --k1 0:1 --k2 0", "A:B:N"},
                     {"stability --method erk4 --k1 0:1:0 --k2 0", "--k1"},
                     {"stability --method erk4 --k1 0:1:1e6 --k2 0:1:1e6", "limit"},
                     {"stability --method erk4 --k1 0 --k2 0 --rho pi/2", "below pi/2"},
                     {"stability --method erk4 --k1 0 --k2 0 --rho -0.1", "at least 0"},
                     {"phi --order 9 --re 0 --im 0", "--order"},
                     {"phi --order 1 --re nan --im 0", "--re"}});
}

TEST_CASE("an unwritable output is refused before any computing") {
  // Were these runs started, they would take days.
  check_refusals(
      1, {{"solve kdv --steps 1e11 --output no/u.csv", "'no/u.csv': No such file"},
          {"solve kdv --steps 1e11 --output .", "Is a directory"},
          {"solve kdv --steps 1e11 --stats no/s.json", "no/s.json"},
          {"solve kdv --steps 1e11 --plot no/u.png", "no/u.png"},
          {"solve kdv --steps 1e11 --checkpoint no/c", "no/c"},
          {"converge kdv --steps 1e11 --output no/t.csv", "no/t.csv"},
          {"converge kdv --steps 1e11 --checkpoint no/c", "no/c"},
          {"stability --method epbm5 --k1 0:9:5000 --k2 0:1:5000 --output no/m.csv", "no/m.csv"},
          {"reproduce --output /dev/null/results", "/dev/null/results"}});
}

TEST_CASE("no output overwrites another") {
  check_refusals(2, {{"solve zds --output a --stats ./a", "same file"},
                     {"solve zds --output a --checkpoint a", "same file"},
                     {"solve zds --output a.snapshots --checkpoint a", "same file"},
                     {"solve zds --output - --stats /dev/stdout", "same file"},
                     {"converge zds --output a --checkpoint a", "same file"}});
}

TEST_CASE("no output overwrites an input") {
  const Scratch folder;
  folder.write("heat", heat_problem);
  succeed(folder, "solve heat --output start.csv");
  const std::string start = read_text(folder / "start.csv");
  std::string restart = heat_problem;
  folder.write("restart.toml", restart.replace(restart.find("cos(x)"), 6, "start.csv"));

  const std::string line = GENERATE("phistep solve heat --output heat",
                                    "ln -s heat link; phistep solve heat --stats link",
                                    "ln heat twin; phistep converge heat --output twin",
                                    "phistep solve restart.toml --output start.csv");
  const Ending ending = shell(folder, line);
  INFO(line << "\n" << ending.err);
  CHECK(ending.status == 2);
  CHECK(contains(ending.err, "same file"));
  CHECK(read_text(folder / "heat") == heat_problem);
  CHECK(read_text(folder / "start.csv") == start);
}

// The sanitizers cannot start under a limit on the address space.
TEST_CASE("a run that cannot fit in memory is refused with the estimate", "[slow]") {
  const Scratch folder;
  folder.write("wave.toml", wave_packet_problem);
  const std::string command = GENERATE("solve", "converge");
  const Ending ending =
      shell(folder, "ulimit -v 300000; phistep " + command + " wave.toml --points 4096");
  INFO(ending.err);
  CHECK(ending.status == 2);
  CHECK(contains(ending.err, "GB of memory, but"));
}

}  // namespace phistep::test
