// Checks Callgrind's counts against the baseline, or makes them the baseline.

#include <phistep/benchmarks/comparison.hpp>
#include <phistep/spectral/transform.hpp>

#include <fmt/format.h>
#include <gnu/libc-version.h>

#include <cstdio>
#include <fstream>
#include <stdexcept>
#include <string_view>

namespace phistep::benchmarks {
namespace {

constexpr double allowance = 0.05;

std::string toolchain() {
  return fmt::format("toolchain: {}, glibc {}, {}", PHISTEP_TOOLCHAIN, gnu_get_libc_version(),
                     detail::spectral::fftw_version_text());
}

Costs read_profile(const std::string& path) {
  constexpr std::string_view trigger = "desc: Trigger: Client Request: ";
  constexpr std::string_view total = "summary: ";
  Costs counts;
  std::ifstream file(path);
  std::string name;
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with(trigger)) name = line.substr(trigger.size());
    if (line.starts_with(total) && !name.empty()) {
      counts[name] = std::stod(line.substr(total.size()));
      name.clear();
    }
  }
  if (counts.empty()) throw std::runtime_error("no counts in " + path);
  return counts;
}

void write_baseline(const std::string& path, const Costs& counts) {
  std::ofstream file(path);
  file << toolchain() << '\n';
  for (const auto& [name, count] : counts) file << fmt::format("{} {:.0f}\n", name, count);
  if (!file.flush()) throw std::runtime_error("cannot write " + path);
  fmt::print("Wrote {} counts to {}\n", counts.size(), path);
}

bool check_baseline(const std::string& path, const Costs& counts) {
  std::ifstream file(path);
  std::string recorded;
  std::getline(file, recorded);
  Costs baseline;
  for (std::string name; file >> name;) file >> baseline[name];
  if (baseline.empty() || !file.eof()) throw std::runtime_error("cannot read the baseline " + path);

  const Comparison comparison = compare(baseline, counts, allowance);
  fmt::print("Instructions against the baseline:\n{}", comparison.table);
  if (recorded != toolchain()) {
    fmt::print("For information only: the baseline has\n  {}\nand this build\n  {}\n", recorded,
               toolchain());
    return true;
  }
  if (!comparison.passed) fmt::print("If this is intended, accept it with ./run baseline\n");
  return comparison.passed;
}

}  // namespace
}  // namespace phistep::benchmarks

int main(int argc, char** argv) {
  using namespace phistep::benchmarks;
  try {
    if (argc != 4) throw std::runtime_error("usage: phistep_gate check|update PROFILE BASELINE");
    const Costs counts = read_profile(argv[2]);
    if (std::string_view(argv[1]) != "update") return check_baseline(argv[3], counts) ? 0 : 1;
    write_baseline(argv[3], counts);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
