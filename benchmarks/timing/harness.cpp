#include <phistep/benchmarks/commands.hpp>
#include <phistep/benchmarks/comparison.hpp>
#include <phistep/benchmarks/timing/suite.hpp>
#include <phistep/reproduce/report/report.hpp>
#include <phistep/spectral/transform.hpp>
#include <phistep/support/files/atomic_file.hpp>
#include <phistep/support/simd/instruction_set.hpp>

#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <fstream>
#include <stdexcept>

namespace phistep::benchmarks {
namespace {

/// Timings on one machine differ by a few percent from run to run.
constexpr double timing_allowance = 0.10;

/// Google Benchmark writes the results; this only shows that it is alive.
class QuietReporter final : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override {
    fmt::print(stderr, "Timing. The whole suite takes a few minutes, and wants an idle machine.\n");
    return true;
  }
  void ReportRuns(const std::vector<Run>& /*runs*/) override {}
};

/// Records the build in the results, and returns it as a line of text.
std::string record_provenance() {
  const reproduce::Environment build = reproduce::build_environment();
  std::map<std::string, std::string> facts = build.libraries;
  facts["FFTW"] = detail::spectral::fftw_version_text();
  facts["instructions"] = name_of(detail::instruction_set());
  facts.insert({{"commit", build.commit},
                {"compiler", build.compiler},
                {"flags", build.flags},
                {"cpu", build.cpu}});
  for (const auto& [key, value] : facts) benchmark::AddCustomContext(key, value);
  return fmt::format("{}, using {}; {} with {}; {}; commit {}.", build.cpu, facts["instructions"],
                     build.compiler, build.flags, facts["FFTW"], build.commit);
}

/// The medians of a Google Benchmark file. Benchmarks that failed are named and counted.
Timings read_timings(const std::filesystem::path& path, std::size_t& failures) {
  const auto json = nlohmann::json::parse(std::ifstream(path), nullptr, false);
  if (!json.contains("benchmarks")) {
    throw std::runtime_error("cannot read timings from " + path.string());
  }
  Timings timings;
  for (const nlohmann::json& run : json["benchmarks"]) {
    auto name = run.at("run_name").get<std::string>();
    name = name.substr(0, name.find("/repeats:"));
    if (run.value("error_occurred", false)) {
      fmt::print(stderr, "{}: {}\n", name, run.value("error_message", ""));
      ++failures;
    } else if (run.value("aggregate_name", "") == "median" || run.value("repetitions", 1) == 1) {
      Timing& timing = timings[name];
      timing.seconds = 1e-9 * run.at("real_time").get<double>();
      for (const char* counter : {"bytes", "modes", "evaluations", "transforms", "worst_error"}) {
        if (run.contains(counter)) timing.counters[counter] = run[counter].get<double>();
      }
    }
  }
  return timings;
}

/// The format that github-action-benchmark calls customSmallerIsBetter.
std::string tracking_json(const Timings& timings) {
  auto entries = nlohmann::json::array();
  for (const auto& [name, timing] : timings) {
    entries.push_back({{"name", name}, {"unit", "ns"}, {"value", 1e9 * timing.seconds}});
  }
  return entries.dump(1) + '\n';
}

}  // namespace

void add_timing(const std::string& name, std::function<void(benchmark::State&)> body,
                int repetitions) {
  auto* timing = benchmark::RegisterBenchmark(name.c_str(), std::move(body));
  if (repetitions > 0) timing->Repetitions(repetitions);
}

bool run_timings(const std::filesystem::path& folder, const std::vector<std::string>& flags) {
  const std::filesystem::path results = folder / "timings.json";
  const std::filesystem::path unfinished = folder / "timings.json.part";
  detail::require_writable(results);
  // Interleaving spreads a slow spell of the machine over both sides of each ratio.
  std::vector<std::string> words{
      "phistep-bench", "--benchmark_repetitions=3", "--benchmark_min_time=0.01",
      "--benchmark_enable_random_interleaving=true", "--benchmark_out=" + unfinished.string()};
  words.insert(words.end(), flags.begin(), flags.end());
  std::vector<char*> arguments;
  arguments.reserve(words.size());
  for (std::string& word : words) arguments.push_back(word.data());
  auto count = static_cast<int>(arguments.size());
  benchmark::Initialize(&count, arguments.data());
  if (benchmark::ReportUnrecognizedArguments(count, arguments.data())) return false;

  const std::string provenance = record_provenance();
  add_phi_timings();
  add_step_timings();
  QuietReporter reporter;
  if (benchmark::RunSpecifiedBenchmarks(&reporter) == 0) return false;
  if (!std::filesystem::exists(unfinished)) return true;  // the flags only asked for a list

  std::size_t failures = 0;
  const Timings timings = read_timings(unfinished, failures);
  std::filesystem::rename(unfinished, results);
  const std::string ratios = summarize_headlines(timings);
  detail::write_file(folder / "tracking.json", tracking_json(timings));
  detail::write_file(folder / "summary.md",
                     fmt::format("# Timings\n\nMedians, on one thread unless stated. {}\n{}{}",
                                 provenance, ratios, summarize_details(timings)));
  fmt::print("{}\nAll {} timings: {}\n", ratios, timings.size(), (folder / "summary.md").string());
  return failures == 0;
}

bool compare_timings(const std::filesystem::path& before, const std::filesystem::path& after) {
  const auto nanoseconds = [](const std::filesystem::path& path) {
    std::size_t failures = 0;
    Costs costs;
    for (const auto& [name, timing] : read_timings(path, failures)) {
      costs[name] = 1e9 * timing.seconds;
    }
    return costs;
  };
  const Comparison comparison = compare(nanoseconds(before), nanoseconds(after), timing_allowance);
  fmt::print("Median nanoseconds:\n{}", comparison.table);
  return comparison.passed;
}

}  // namespace phistep::benchmarks
