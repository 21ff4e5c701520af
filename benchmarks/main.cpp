#include <phistep/benchmarks/commands.hpp>

#include <cstdio>
#include <exception>

namespace {

constexpr const char* usage = R"(usage:
  phistep-bench time FOLDER [--benchmark_filter=REGEX ...]   timings, with a summary
  phistep-bench work-precision FOLDER                        error against seconds
  phistep-bench auto FOLDER                                  auto against fixed stabilizers
  phistep-bench check FOLDER [FIRST_SEED CASES]              the error check against exact solutions
  phistep-bench compare BEFORE.json AFTER.json               two timings.json files
)";

int dispatch(const std::vector<std::string>& words) {
  using namespace phistep::benchmarks;
  const std::string command = words.size() >= 2 ? words[0] : "";
  if (command == "compare" && words.size() == 3) return compare_timings(words[1], words[2]) ? 0 : 1;
  const bool has_seeds = command == "check" && words.size() == 4;
  if (command != "time" && !has_seeds &&
      (words.size() != 2 ||
       (command != "auto" && command != "check" && command != "work-precision"))) {
    std::fputs(usage, stderr);
    return 2;
  }
  std::filesystem::create_directories(words[1]);
  if (command == "time") return run_timings(words[1], {words.begin() + 2, words.end()}) ? 0 : 1;
  if (command == "check") {
    const auto number = [&](std::size_t word, std::uint32_t usual) {
      return has_seeds ? static_cast<std::uint32_t>(std::stoul(words[word])) : usual;
    };
    return run_check_study(words[1], number(2, 3000), number(3, 600)) ? 0 : 1;
  }
  (command == "auto" ? run_auto_study : run_work_precision)(words[1]);
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return dispatch({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "phistep-bench: %s\n", error.what());
    return 1;
  }
}
