#pragma once

#include <phistep/integrators/method.hpp>
#include <phistep/studies/parallel/executor.hpp>

#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace phistep::studies {

/// `count` equally spaced values from `first` to `last`.
struct Range {
  double first = 0;
  double last = 0;
  std::size_t count = 1;

  std::vector<double> values() const;
  auto operator<=>(const Range&) const = default;
};

/// The amplification of a method over a window of the (k1, k2) plane.
struct StabilityMap {
  /// Its name.
  std::string method;
  double rho = 0;
  Range k1;
  Range k2;
  /// k2 runs fastest. Empty until computed.
  std::vector<double> amplification{};
};

/// Tasks whose results, joined in order, are `map.amplification`.
std::vector<Task> stability_tasks(const Method& method, const StabilityMap& map);
std::vector<double> join(std::span<const Payload> parts);

/// Writes a computed map as .npz if `path` ends so, and otherwise as CSV.
void write_map(const std::filesystem::path& path, const StabilityMap& map);

}  // namespace phistep::studies
