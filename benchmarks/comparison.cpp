#include <phistep/benchmarks/comparison.hpp>

#include <fmt/format.h>

namespace phistep::benchmarks {

Comparison compare(const Costs& before, const Costs& after, double allowance) {
  Comparison comparison;
  const auto add_row = [&](const std::string& name, const auto& old_cost, const auto& new_cost,
                           const std::string& remark) {
    comparison.table += fmt::format("{:<44} {:>12} {:>12}  {}\n", name, old_cost, new_cost, remark);
  };
  const auto rounded = [](double cost) { return fmt::format("{:.6g}", cost); };

  add_row("benchmark", "before", "after", "");
  std::size_t steady = 0;
  for (const auto& [name, old_cost] : before) {
    const auto found = after.find(name);
    if (found == after.end()) {
      add_row(name, rounded(old_cost), "-", "VANISHED");
      comparison.passed = false;
      continue;
    }
    const double new_cost = found->second;
    const bool worse = !(new_cost <= old_cost * (1 + allowance));
    if (worse || new_cost < old_cost * (1 - allowance)) {
      add_row(
          name, rounded(old_cost), rounded(new_cost),
          fmt::format("{:+.1f} % {}", 100 * (new_cost / old_cost - 1), worse ? "WORSE" : "better"));
    } else {
      ++steady;
    }
    if (worse) comparison.passed = false;
  }
  for (const auto& [name, new_cost] : after) {
    if (!before.contains(name)) add_row(name, "-", rounded(new_cost), "new");
  }
  comparison.table +=
      fmt::format("{} of {} within {:g} %\n", steady, before.size(), 100 * allowance);
  return comparison;
}

}  // namespace phistep::benchmarks
