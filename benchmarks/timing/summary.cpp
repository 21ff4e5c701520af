#include <phistep/benchmarks/timing/suite.hpp>
#include <phistep/integrators/method.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <limits>
#include <vector>

namespace phistep::benchmarks {
namespace {

using Cells = std::vector<std::string>;

constexpr const char* missing = "-";

std::string figure(double value) {
  if (std::isnan(value)) return missing;
  return value < 999.5 ? fmt::format("{:.3g}", value) : fmt::format("{:.0f}", value);
}

/// A Markdown table, without the rows in which nothing was timed.
class SummaryTable {
 public:
  SummaryTable(const std::string& title, const Cells& header, const std::string& caveat = "")
      : head_(fmt::format("\n## {}\n\n{}| {} |\n|{}|\n", title,
                          caveat.empty() ? "" : caveat + "\n\n", fmt::join(header, " | "),
                          fmt::join(Cells(header.size(), "---"), "|"))) {}

  void add(const std::string& label, const Cells& cells) {
    if (cells != Cells(cells.size(), missing)) {
      rows_ += fmt::format("| {} | {} |\n", label, fmt::join(cells, " | "));
    }
  }
  std::string text() const { return rows_.empty() ? "" : head_ + rows_; }

 private:
  std::string head_;
  std::string rows_;
};

class Summary {
 public:
  explicit Summary(const Timings& timings) : timings_(timings) {}

  std::string ratios() const {
    SummaryTable table(
        "Ratios", {"measure", "erk4", "esdc6", "epbm5"},
        "The floor runs phistep's own estimated FFTW plans, so a poor plan worsens no ratio to it. "
        "Plain transforms KdV's real field as a full complex one.");
    const auto add = [&](const std::string& label, const std::string& top,
                         const std::string& bottom, double factor = 1,
                         const std::string& counter = "") {
      Cells cells;
      for (const char* method : paper_methods) {
        cells.push_back(figure(factor * get(fmt::format("{}/{}", top, method), counter) /
                               get(fmt::format("{}/{}", bottom, method), counter)));
      }
      table.add(label, cells);
    };
    for (const std::string problem : {"zds", "kdv"}) {
      const std::string points = problem == "zds" ? "/128" : "/512";
      const std::string own = problem + points;
      add("step / floor, " + own, "step/" + own, "floor/" + own);
      add("step / FFTW's own real transforms, " + own, "step/" + own, "stock/" + own);
      add("plain / ours, " + own, "plain/" + own, "step/" + own);
      add("precomputation in steps, " + own, "precompute/" + own, "step/" + own);
      add("repartitioned / not, " + own, "step/" + own, "unstabilized/" + own);
      add("typed / built in, " + own, fmt::format("step/{}-typed{}", problem, points),
          "step/" + own);
      add("auto in % of 10,000 steps, " + own, "auto/" + own, "step/" + own, 0.01);
      const auto add_growth = [&](const char* label, const char* measure, const char* counter) {
        add(fmt::format("{} from 4096 to 65536 points, {}", label, problem),
            fmt::format("{}/{}/65536", measure, problem),
            fmt::format("{}/{}/4096", measure, problem), 1, counter);
      };
      add_growth("growth of the step", "step", "");
      add_growth("growth of the floor", "floor", "");
      add_growth("growth of memory", "step", "bytes");
    }
    const auto plane = [](const char* measure, int points) {
      return fmt::format("{}/{}/{}", measure, plane_problem, points);
    };
    add("step / floor, 512²", plane("step", 512), plane("floor", 512));
    add("step / FFTW's own real transforms, 512²", plane("step", 512), plane("stock", 512));
    add("growth of memory from 256² to 1024²", plane("step", 1024), plane("step", 256), 1, "bytes");
    return table.text();
  }

  std::string arkode() const {
    SummaryTable table(
        "IMRK4", {"problem", "ARKODE, µs", "ours, µs", "ARKODE / ours"},
        "This depends on how SUNDIALS was built. Debian 12's is not optimized, and against it the "
        "ratio says little of either integrator.");
    for (const std::string own : {"zds/128", "kdv/512"}) {
      const double theirs = get("arkode/" + own + "/imrk4");
      const double ours = get("unstabilized/" + own + "/imrk4");
      table.add(own, {figure(1e6 * theirs), figure(1e6 * ours), figure(theirs / ours)});
    }
    return table.text();
  }

  std::string steps(const std::string& problem, std::size_t points) const {
    SummaryTable table(fmt::format("{} at {} points", problem, points),
                       {"method", "evaluations", "µs a step", "ns a mode", "step / floor",
                        "repartitioned / not", "precomputation, µs", "in steps", "MB"});
    const std::string place = fmt::format("/{}/{}/", problem, points);
    const double floor_per_evaluation = get("floor" + place + "erk4") / 4;
    for (const Method& method : methods()) {
      const std::string name = "step" + place + method.name;
      const double step = get(name);
      const double precomputation = get("precompute" + place + method.name);
      table.add(method.name, {figure(get(name, "evaluations")), figure(1e6 * step),
                              figure(1e9 * step / get(name, "modes")),
                              figure(step / get(name, "evaluations") / floor_per_evaluation),
                              figure(step / get("unstabilized" + place + method.name)),
                              figure(1e6 * precomputation), figure(precomputation / step),
                              figure(1e-6 * get(name, "bytes"))});
    }
    return table.text();
  }

  std::string dense() const {
    SummaryTable table("Precomputation with a dense L, ms", {"unknowns", "erk4", "esdc6", "epbm5"});
    for (const std::size_t size : dense_sizes) {
      Cells cells;
      for (const char* method : paper_methods) {
        cells.push_back(figure(1e3 * get(fmt::format("precompute/dense/{}/{}", size, method))));
      }
      table.add(std::to_string(size), cells);
    }
    return table.text();
  }

  std::string phi() const {
    Cells header{"region, order"};
    header.insert(header.end(), phi_algorithms.begin(), phi_algorithms.end());
    SummaryTable table("Phi functions: ns (worst error over max(1, condition))", header);
    for (const char* region : phi_regions) {
      for (const int order : phi_orders) {
        Cells cells;
        for (const char* algorithm : phi_algorithms) {
          const std::string name = fmt::format("phi/{}/{}/{}", algorithm, region, order);
          cells.push_back(
              timings_.contains(name)
                  ? fmt::format("{} ({:.0e})", figure(1e9 * get(name)), get(name, "worst_error"))
                  : missing);
        }
        table.add(fmt::format("{}, {}", region, order), cells);
      }
    }
    return table.text();
  }

 private:
  /// Seconds, or a counter; NaN if it was not timed.
  double get(const std::string& name, const std::string& counter = "") const {
    const auto found = timings_.find(name);
    if (found == timings_.end()) return std::numeric_limits<double>::quiet_NaN();
    return counter.empty() ? found->second.seconds : found->second.counters.at(counter);
  }

  const Timings& timings_;
};

}  // namespace

std::string summarize_headlines(const Timings& timings) {
  return Summary(timings).ratios();
}

std::string summarize_details(const Timings& timings) {
  const Summary summary(timings);
  std::string text = summary.arkode() + summary.phi() + summary.dense();
  for (const char* problem : {"zds", "kdv"}) {
    for (const std::size_t points : line_sizes) text += summary.steps(problem, points);
  }
  for (const std::size_t points : plane_sizes) text += summary.steps(plane_problem, points);
  return text;
}

}  // namespace phistep::benchmarks
