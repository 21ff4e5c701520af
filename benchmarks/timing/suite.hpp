#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <map>
#include <string>

namespace benchmark {
class State;
}

namespace phistep::benchmarks {

inline constexpr std::array<std::size_t, 6> line_sizes{64, 128, 512, 4096, 16384, 65536};
inline constexpr std::array<std::size_t, 3> plane_sizes{256, 512, 1024};
inline constexpr std::array<std::size_t, 6> dense_sizes{16, 32, 64, 128, 256, 512};
inline constexpr std::array paper_methods{"erk4", "esdc6", "epbm5"};
inline constexpr const char* plane_problem = "zakharov-kuznetsov";

inline constexpr std::array phi_algorithms{"phistep", "contour", "squaring"};
inline constexpr std::array phi_regions{"near-zero", "middle", "imaginary", "left"};
inline constexpr std::array phi_orders{0, 1, 2, 3, 4, 8};

/// Without `repetitions`, the flag of that name decides.
void add_timing(const std::string& name, std::function<void(benchmark::State&)> body,
                int repetitions = 0);
void add_phi_timings();
void add_step_timings();

struct Timing {
  /// For one iteration.
  double seconds = 0;
  std::map<std::string, double> counters;
};

/// The medians, by name.
using Timings = std::map<std::string, Timing>;

/// Markdown tables of whatever was timed.
std::string summarize_headlines(const Timings& timings);
std::string summarize_details(const Timings& timings);

}  // namespace phistep::benchmarks
