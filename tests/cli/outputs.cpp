#include <phistep/tests/cli/process.hpp>
#include <phistep/tests/support/catch.hpp>

namespace phistep::test {
namespace {

const std::string short_solve = "phistep solve zds --end 1 --snapshots 50 ";

std::string short_solution(const std::string& name) {
  const Scratch folder;
  shell(folder, short_solve + "--output " + name);
  return read_text(folder / name);
}

}  // namespace

TEST_CASE("a FIFO is written to and not replaced") {
  const Scratch folder;
  const std::string name = GENERATE("u.csv", "u.npz");
  shell(folder, "mkfifo " + name + "; cat " + name + " > copy & " + short_solve + "--output " +
                    name + "; wait");
  const bool same = read_text(folder / "copy") == short_solution(name);
  CHECK(same);
  CHECK(std::filesystem::is_fifo(folder / name));
}

TEST_CASE("standard output is appended to where the shell says so") {
  const Scratch folder;
  folder.write("log", "earlier\n");
  shell(folder, short_solve + "--output /dev/stdout >> log");
  const bool appended = read_text(folder / "log") == "earlier\n" + short_solution("u.csv");
  CHECK(appended);
}

TEST_CASE("messages cannot stray into the output when standard error is closed") {
  const Scratch folder;
  CHECK(shell(folder, short_solve + "--output u.csv 2>&-").status == 0);
  const bool same = read_text(folder / "u.csv") == short_solution("u.csv");
  CHECK(same);
}

TEST_CASE("a closed pipe ends the command with status 1") {
  const std::string command = GENERATE("phistep solve kdv --steps 1e9 --snapshots 1e8 --output -",
                                       "phistep stability --method rk4 --k1 0:1:200 --k2 0:1:200");
  const Ending ending = shell(Scratch(), "{ " + command + "; echo status $? >&2; } | head -n 1");
  CHECK(contains(ending.err, "Broken pipe\nstatus 1\n"));
}

TEST_CASE("a full device fails every command") {
  const std::string arguments =
      GENERATE("solve zds --end 1 --output /dev/full", "solve zds --end 1 --stats /dev/full",
               "converge zds --end 1 --steps 20 >/dev/full",
               "stability --method rk4 --k1 0 --k2 0 >/dev/full", "phi --order 1 >/dev/full",
               "list >/dev/full", "--help >/dev/full");
  const Ending ending = shell(Scratch(), "phistep " + arguments);
  INFO(arguments << "\n" << ending.err);
  CHECK(ending.status == 1);
  CHECK(contains(ending.err, "No space left"));
}

TEST_CASE("a disk that fills up leaves the earlier file") {
  // A limit on the size of files fails a write halfway, as a full disk does.
  const Scratch folder;
  const std::string name = GENERATE("u.csv", "u.npz");
  folder.write(name, "earlier");
  const Ending ending = shell(folder, "ulimit -f 40; " + short_solve + "--output " + name);
  CHECK(ending.status == 1);
  CHECK(contains(ending.err, "cannot write '" + name + "'"));
  CHECK(read_text(folder / name) == "earlier");
  CHECK(files_in(folder) == std::vector<std::string>{name});
}

TEST_CASE("a disk that fills up leaves a checkpoint that resumes", "[slow]") {
  const Scratch folder;
  const std::string run =
      "solve kdv --end 40 --method esdc6 --snapshots 2000 --checkpoint c --checkpoint-every 0.001";
  CHECK(shell(folder, "ulimit -f 3000; phistep " + run).status == 1);
  CHECK(contains(succeed(folder, run + " --output resumed.npz").err, "resuming"));
  succeed(folder, "solve kdv --end 40 --method esdc6 --snapshots 2000 --output whole.npz");
  const bool same = read_text(folder / "resumed.npz") == read_text(folder / "whole.npz");
  CHECK(same);
}

TEST_CASE("an output folder that vanishes fails the run and loses no work") {
  // The run cannot end before the reader of its FIFO has removed the folder.
  const Scratch folder;
  const std::string run = short_solve + "--checkpoint c --stats out/s.json --output ";
  const Ending ending = shell(
      folder, "mkdir out; mkfifo pipe; { rmdir out; cat >/dev/null; } <pipe & " + run + "pipe");
  CHECK(ending.status == 1);
  CHECK(contains(ending.err, "cannot write 'out/s.json'"));

  CHECK(contains(shell(folder, "mkdir out; " + run + "u.csv").err,
                 "resuming from the checkpoint at t = 1,"));
  const bool same = read_text(folder / "u.csv") == short_solution("u.csv");
  CHECK(same);
}

}  // namespace phistep::test
