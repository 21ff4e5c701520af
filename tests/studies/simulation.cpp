#include <phistep/integrators/method.hpp>
#include <phistep/integrators/methods/scheme.hpp>
#include <phistep/studies/files/checksum.hpp>
#include <phistep/studies/simulation/simulation.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/scratch.hpp>

#include <cmath>

namespace phistep::studies {
namespace {

using test::contains;
using test::read_text;
using test::Scratch;

/// Returns nothing if it was stopped, which is after one step.
std::optional<SimulationReport> simulate_zds(const Options& options, const SimulationFiles& files,
                                             bool stop, const ProblemSettings& settings = {{16}}) {
  Simulation simulation(detail::load_model("zds", settings), detail::resolved(options), files);
  auto report = simulation.run({[stop] { return stop; }});
  if (report) simulation.write_files(*report);
  return report;
}

void check_resuming_after_every_step(const Options& options) {
  INFO(options.method);
  const Scratch folder;
  const Result whole = simulate_zds(options, {.output = folder / "whole.csv"}, false).value().run;
  std::optional<SimulationReport> report;
  std::size_t processes = 0;
  for (; !report; ++processes) {
    report = simulate_zds(options, {.output = folder / "u.csv", .checkpoint = folder / "c"}, true);
  }
  CHECK(processes == whole.steps);
  CHECK(report->run.evaluations == whole.evaluations);
  CHECK(read_text(folder / "u.csv") == read_text(folder / "whole.csv"));
}

/// The message that the checkpoint "c" is refused with.
std::string refusal(const Scratch& folder, const Options& options,
                    const ProblemSettings& settings = {{16}}) {
  const std::string before = read_text(folder / "c");
  std::string message = test::message_of<InputError>(
      [&] { simulate_zds(options, {.checkpoint = folder / "c"}, false, settings); });
  const bool untouched = read_text(folder / "c") == before;
  CHECK(untouched);
  return message;
}

}  // namespace

TEST_CASE("every method resumes after every step with the bytes of an unbroken run", "[slow]") {
  for (const Method& method : methods()) {
    check_resuming_after_every_step(
        {.method = method.name, .end = 0.5, .steps = 7, .snapshots = 3});
  }
}

TEST_CASE("adaptive steps resume after every step with the bytes of an unbroken run") {
  check_resuming_after_every_step(
      {.method = GENERATE("erk4", "esdc6"), .end = 2, .tolerance = 1e-5, .snapshots = 3});
}

TEST_CASE("the check and the search resume after every step and end as if unbroken", "[slow]") {
  struct Case {
    Options options;
    Goal goal{};
    std::size_t points = 96;
  };
  // Of the last two, one has a companion on a coarser grid, and one refines its own grid.
  const Case given = GENERATE(
      Case{{.method = "epbm5", .end = 3, .steps = 40, .check = true}},
      Case{{.end = 3, .tolerance = 1e-6, .check = true}},
      Case{{.end = 3, .steps = 40, .threads = 2, .check = true}},
      Case{{.end = 5, .steps = 40, .snapshots = 3, .check = true}, {1e-7, true, true, false}, 1024},
      Case{{.end = 5, .steps = 40, .snapshots = 3, .check = true}, {1e-7, true, true, true}, 16});
  const Options& options = given.options;
  const Scratch folder;
  const auto simulate = [&](const SimulationFiles& files) {
    Simulation simulation(detail::load_model("zds", {{given.points}}), detail::resolved(options),
                          files, given.goal);
    // The trials after the run begin anew on resuming, so they are let finish.
    auto report = simulation.run(
        {[&] { return !files.checkpoint.empty() && simulation.result().time < options.end; }});
    if (report) simulation.write_files(*report);
    return report;
  };
  const SimulationReport whole = simulate({.output = folder / "whole.csv"}).value();
  std::optional<SimulationReport> report;
  std::size_t processes = 0;
  for (; !report; ++processes) {
    report = simulate({.output = folder / "u.csv", .checkpoint = folder / "c"});
  }
  CHECK(processes >= whole.run.steps);
  CHECK((whole.attempts > 1) == given.goal.points_open);
  CHECK(report->attempts == whole.attempts);
  CHECK(report->run.error_estimate.value() == whole.run.error_estimate.value());
  CHECK(read_text(folder / "u.csv") == read_text(folder / "whole.csv"));
  // A finished run keeps its verdict.
  CHECK(simulate({.checkpoint = folder / "c"}).value().verdict.value().seconds ==
        report->verdict.value().seconds);
}

TEST_CASE("a checkpoint from other settings is refused by their name") {
  const Scratch folder;
  simulate_zds({.stabilize = "none", .steps = 5}, {.checkpoint = folder / "c"}, true);
  CHECK(contains(refusal(folder, {.stabilize = "none", .steps = 6}),
                 "--steps was '5' and is now '6'"));
  CHECK(contains(refusal(folder, {.method = "rk4", .stabilize = "none", .steps = 5}),
                 "--method was 'erk4'"));
  CHECK(contains(refusal(folder, {.stabilize = "shift:1", .steps = 5}), "--stabilize was 'none'"));
  CHECK(contains(refusal(folder, {.stabilize = "none", .end = 2, .steps = 5}), "--end"));
  CHECK(contains(refusal(folder, {.stabilize = "none", .tolerance = 1e-6}), "--tol"));
  CHECK(
      contains(refusal(folder, {.stabilize = "none", .steps = 5, .snapshots = 2}), "--snapshots"));
  CHECK(contains(refusal(folder, {.stabilize = "none", .steps = 5}, {{17}}), "--points"));
  CHECK(contains(refusal(folder, {.stabilize = "none", .steps = 5}, {{16}, {{"dispersion", 2}}}),
                 "dispersion"));
  CHECK(contains(test::message_of<InputError>([&] {
                   Simulation(detail::load_model("kdv", {{16}}),
                              detail::resolved({.stabilize = "none", .steps = 5}),
                              {.checkpoint = folder / "c"});
                 }),
                 "the problem has changed"));
}

TEST_CASE("a checkpoint knows its method by the coefficients, not by the name") {
  const Scratch folder;
  const auto resumes = [&](const Method& method) {
    Simulation simulation(detail::load_model("zds", {{16}}), {.method = method, .steps = 9},
                          {.checkpoint = folder / "c"});
    simulation.run({[] { return true; }});
    return simulation.resumed();
  };
  Method method = find_method("epbm5");
  CHECK(!resumes(method));
  CHECK(resumes(find_method("epbm:5:1")));
  auto scheme = std::make_shared<detail::Scheme>(*method.scheme);
  scheme->is_built_in = false;
  method.scheme = scheme;
  CHECK(resumes(method));
  scheme->tables.back().rows[0][0].parts[0].coefficient *= 1 + 1e-12;
  CHECK(contains(test::message_of<InputError>([&] { resumes(method); }), "--method was"));
}

TEST_CASE("a checkpoint that is cut or changed at any byte is refused") {
  const Scratch folder;
  const Options options{.stabilize = "none", .steps = 5};
  simulate_zds(options, {.checkpoint = folder / "c"}, true);
  const std::string sound = read_text(folder / "c");
  for (std::size_t at = 0; at < sound.size(); at += at < 48 ? 1 : 53) {
    folder.write("c", sound.substr(0, at));
    CHECK(contains(refusal(folder, options), "c' is truncated"));
    std::string changed = sound;
    changed[at] ^= 0x10;
    folder.write("c", changed);
    CHECK(contains(refusal(folder, options), "c' is "));
  }
}

TEST_CASE("a checkpoint of a later version is refused as such") {
  const Scratch folder;
  Encoder body;
  body.put(std::uint64_t{4});
  Encoder header;
  header.put(std::uint64_t{checksum(body.bytes())});
  header.put(std::uint64_t{body.bytes().size()});
  folder.write("c", "phistep checkpoint\n" + header.bytes() + body.bytes());
  CHECK(contains(refusal(folder, {.steps = 5}), "format version 4"));
}

TEST_CASE("a checkpoint is refused without the snapshots it counts on") {
  const Scratch folder;
  const Options options{.stabilize = "none", .steps = 8, .snapshots = 8};
  const ProblemSettings large{{1 << 15}};
  simulate_zds(options, {.checkpoint = folder / "c"}, false, large);
  std::string snapshots = read_text(folder / "c.snapshots");
  snapshots.at(5000) ^= 1;
  folder.write("c.snapshots", snapshots);
  CHECK(contains(refusal(folder, options, large), "c.snapshots', which is damaged"));
  std::filesystem::remove(folder / "c.snapshots");
  CHECK(contains(refusal(folder, options, large), "c.snapshots', which is missing"));
}

TEST_CASE("samples are few and evenly spread") {
  constexpr std::size_t intervals = 400;
  Pace pace(intervals, {.start = 1, .end = 3});
  std::vector<double> times;
  for (int step = 0; step <= 10'000; ++step) {
    if (pace.wants(1 + step * 2e-4)) pace.take(times.emplace_back(1 + step * 2e-4));
  }
  REQUIRE(times.size() == intervals + 1);
  for (std::size_t i = 0; i <= intervals; ++i) {
    CHECK(std::abs(times[i] - 1 - 2 * static_cast<double>(i) / intervals) < 2e-4);
  }
}

}  // namespace phistep::studies
