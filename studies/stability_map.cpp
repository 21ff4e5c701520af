#include <phistep/arrays/writing/csv.hpp>
#include <phistep/arrays/writing/npz.hpp>
#include <phistep/integrators/stability.hpp>
#include <phistep/studies/stability_map.hpp>

#include <algorithm>
#include <array>
#include <memory>

namespace phistep::studies {

std::vector<double> Range::values() const {
  std::vector<double> result(count, first);
  for (std::size_t i = 1; i < count; ++i) {
    // Multiplying before dividing hits round values, such as the 0 of a symmetric range, exactly.
    result[i] += (last - first) * static_cast<double>(i) / static_cast<double>(count - 1);
  }
  if (count > 1) result.back() = last;
  return result;
}

std::vector<Task> stability_tasks(const Method& method, const StabilityMap& map) {
  constexpr std::size_t points_per_task = 4096;
  const auto k1 = std::make_shared<const std::vector<double>>(map.k1.values());
  const auto k2 = std::make_shared<const std::vector<double>>(map.k2.values());
  // A multivalue method's point takes an eigenvalue problem.
  const double seconds_per_point =
      method.one_step ? 1e-8 * static_cast<double>(method.evaluations_per_step) : 6e-6;

  const std::size_t rows_per_task =
      std::max<std::size_t>(1, points_per_task / std::max<std::size_t>(1, k2->size()));
  std::vector<Task> tasks;
  for (std::size_t begin = 0; begin < k1->size(); begin += rows_per_task) {
    const std::size_t end = std::min(begin + rows_per_task, k1->size());
    const auto compute = [=, rho = map.rho] {
      Payload part;
      for (std::size_t row = begin; row < end; ++row) {
        const auto values = amplification(method, (*k1)[row], *k2, rho);
        part.insert(part.end(), values.begin(), values.end());
      }
      return part;
    };
    tasks.push_back({seconds_per_point * static_cast<double>((end - begin) * k2->size()), compute});
  }
  return tasks;
}

std::vector<double> join(std::span<const Payload> parts) {
  std::vector<double> whole;
  for (const Payload& part : parts) whole.insert(whole.end(), part.begin(), part.end());
  return whole;
}

void write_map(const std::filesystem::path& path, const StabilityMap& map) {
  const std::vector<double> k1 = map.k1.values();
  const std::vector<double> k2 = map.k2.values();
  if (is_npz(path)) {
    const std::vector<NamedArray> arrays{
        {"k1", {k1.size()}, k1},
        {"k2", {k2.size()}, k2},
        {"amplification", {k1.size(), k2.size()}, map.amplification}};
    write_npz(path, arrays);
    return;
  }
  CsvWriter csv(path, {"k1", "k2", "amplification"});
  for (std::size_t i = 0; i < map.amplification.size(); ++i) {
    csv.add_row(std::array{k1[i / k2.size()], k2[i % k2.size()], map.amplification[i]});
  }
  csv.commit();
}

}  // namespace phistep::studies
