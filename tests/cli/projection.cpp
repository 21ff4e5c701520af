// Not a test but the measurement behind the table in docs/clusters.md. Run it by its tag.

#include <phistep/cli/program.hpp>
#include <phistep/support/text.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/scratch.hpp>

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>

namespace phistep::test {
namespace {

/// The seconds of the tasks of each call of an executor, in the order they were started.
using TaskTimes = std::vector<std::vector<double>>;

/// Of this process and of gnuplot.
double processor_seconds() {
  double seconds = 0;
  for (const auto who : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
    rusage usage{};
    ::getrusage(who, &usage);
    for (const timeval& time : {usage.ru_utime, usage.ru_stime}) {
      seconds += static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
    }
  }
  return seconds;
}

class TimingExecutor final : public studies::Executor {
 public:
  explicit TimingExecutor(TaskTimes& times) : times_(times) {}

  std::vector<studies::Payload> run(std::span<const studies::Task> tasks,
                                    const studies::TaskListener& listener) override {
    std::vector<double>& seconds = times_.emplace_back();
    std::vector<studies::Payload> results(tasks.size());
    for (const std::size_t index : studies::longest_first(tasks)) {
      const double began = processor_seconds();
      results[index] = tasks[index].run();
      seconds.push_back(processor_seconds() - began);
      if (listener) listener(index, results[index]);
    }
    return results;
  }
  bool is_leader() const override { return true; }
  unsigned workers() const override { return 1; }

 private:
  TaskTimes& times_;
};

/// How long the tasks take if each goes to the first rank that is free.
double scheduled_seconds(const TaskTimes& times, std::size_t ranks) {
  double total = 0;
  for (const std::vector<double>& call : times) {
    std::vector<double> busy(ranks);
    for (const double seconds : call) *std::min_element(busy.begin(), busy.end()) += seconds;
    total += *std::max_element(busy.begin(), busy.end());
  }
  return total;
}

}  // namespace

TEST_CASE("the speed-up that measured run times allow", "[.][projection]") {
  const std::string command = GENERATE(
      "reproduce", "converge zds --method erk4,esdc6,epbm5 --stabilize none,auto",
      "converge zds --method erk4,esdc6,epbm5 --stabilize none,auto --sweep dispersion=0.5:1.5:32");
  const Scratch folder;
  const std::string line = "phistep " + command + " --output ";
  std::vector<std::string> words;
  for (const std::string_view word : detail::split(line, ' ')) words.emplace_back(word);
  words.back() = folder / "out";
  std::vector<char*> pointers;
  pointers.reserve(words.size());
  for (std::string& word : words) pointers.push_back(word.data());

  TaskTimes times;
  const double began = processor_seconds();
  const cli::Host host{
      .make_executor = [&](unsigned) { return std::make_unique<TimingExecutor>(times); }};
  CHECK(cli::run_command(cli::parse_command_line(pointers), host) == cli::Exit::done);
  const double whole = processor_seconds() - began;

  const double serial = whole - scheduled_seconds(times, 1);
  fmt::print("| `{}` | {:.1f} s | {:.2f} s | {:.2f} s | {:.1f} | {:.1f} |\n", command, whole,
             serial, scheduled_seconds(times, 100'000),
             whole / (serial + scheduled_seconds(times, 16)),
             whole / (serial + scheduled_seconds(times, 256)));
}

}  // namespace phistep::test
