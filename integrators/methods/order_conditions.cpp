#include <phistep/integrators/methods/order_conditions.hpp>
#include <phistep/integrators/methods/trees.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace phistep::detail {
namespace {

/// What coefficients of 15 digits may leave of a condition. Those of order 1 are held to less,
/// since missing one gives an error that no shorter steps would reveal.
constexpr double consistency_tolerance = 1e-12;
constexpr double condition_tolerance = 1e-10;
/// With a leaf for t there are far more trees.
constexpr int highest_order_with_time = 8;
/// No rational function that is used in place of exp(z) agrees with it to this order.
constexpr int exponential_order = 13;

/// The coefficient of each tree in a value, or in h times a slope.
using Series = std::vector<double>;

/// Runs the programs of a scheme on B-series.
class SeriesRun {
 public:
  SeriesRun(const Scheme& scheme, const Trees& trees)
      : scheme_(scheme), trees_(trees), registers_(scheme.registers, Series(trees.size())) {
    registers_[0] = exact(0);
    for (std::size_t i = 0; i < scheme.history.size(); ++i) {
      const double time = -static_cast<double>(scheme.history[i].lag);
      registers_[i + 1] = scheme.history[i].slope ? slope(exact(time), time) : exact(time);
    }
    run(scheme.start);
    // A start may well begin with a guess.
    wrong_node.clear();
  }

  const Series& step(const Program& program) {
    run(program);
    ++time_;
    return registers_[0];
  }
  const Series& estimate() const { return registers_[scheme_.carried]; }

  /// The first argument of N that is not y when h = 0, and the first that is not at the time given.
  std::string wrong_argument;
  std::string wrong_node;

 private:
  Series exact(double time) const {
    Series series;
    for (const Tree& tree : trees_) series.push_back(std::pow(time, tree.order) / tree.density);
    return series;
  }

  /// A branch has its coefficient in `value`, or is the leaf of t.
  double branch(const Tree& tree, const Series& value, double time) const {
    return trees_[tree.branch].root == Tree::Root::time ? time : value[tree.branch];
  }

  Series slope(const Series& value, double time) const {
    Series series(trees_.size());
    for (std::size_t i = 0; i < trees_.size(); ++i) {
      const Tree& tree = trees_[i];
      if (tree.root != Tree::Root::nonlinear) continue;
      series[i] = tree.order == 1 ? 1 : series[tree.stem] * branch(tree, value, time);
    }
    return series;
  }

  /// Along the flow each coefficient is a polynomial in s, whose derivative is the product of those
  /// of the branches.
  Series flow(const Series& value, double time, double length) const {
    using Polynomial = std::vector<double>;
    std::vector<Polynomial> along(trees_.size());
    std::vector<Polynomial> rates(trees_.size());
    Series series = value;
    for (std::size_t i = 0; i < trees_.size(); ++i) {
      const Tree& tree = trees_[i];
      along[i] = tree.root == Tree::Root::time ? Polynomial{time, 1} : Polynomial{value[i]};
      if (tree.root != Tree::Root::nonlinear) continue;
      rates[i].resize(tree.order);
      if (tree.order == 1) rates[i][0] = 1;
      for (std::size_t j = 0; j < rates[tree.stem].size(); ++j) {
        for (std::size_t k = 0; k < along[tree.branch].size(); ++k) {
          rates[i][j + k] += rates[tree.stem][j] * along[tree.branch][k];
        }
      }
      double power = 1;
      for (const double rate : rates[i]) {
        along[i].push_back(rate / static_cast<double>(along[i].size()));
        series[i] += along[i].back() * (power *= length);
      }
    }
    return series;
  }

  /// A factor z puts a vertex L under each tree.
  Series sum(const std::vector<Weight>& weights, const std::vector<const Series*>& sources) const {
    Series series(trees_.size());
    for (std::size_t j = 0; j < weights.size(); ++j) {
      const std::vector<double> powers = taylor_series(weights[j], trees_.back().order);
      for (std::size_t i = 0; i < trees_.size(); ++i) {
        std::size_t rest = i;
        for (const double coefficient : powers) {
          series[i] += coefficient * (*sources[j])[rest];
          if (trees_[rest].root != Tree::Root::linear) break;
          rest = trees_[rest].branch;
        }
      }
    }
    return series;
  }

  void examine_argument(const Series& value, double time, std::size_t number) {
    const auto differs = [](double a, double b) {
      return !(std::abs(a - b) < condition_tolerance);
    };
    if (wrong_argument.empty() && differs(value[0], 1)) {
      wrong_argument = fmt::format("evaluation {} of N is at {} y, not at y, when h = 0", number,
                                   brief(value[0], 12));
    }
    if (wrong_node.empty() && trees_.size() > bare_nonlinear &&
        trees_[bare_nonlinear].root == Tree::Root::nonlinear &&
        differs(value[bare_nonlinear], time)) {
      wrong_node = fmt::format(
          "evaluation {} of N has the node {}, but the weights of N in its stage sum to {}", number,
          brief(time - time_, 12), brief(value[bare_nonlinear] - time_, 12));
    }
  }

  void run(const Program& program) {
    std::size_t evaluations = 0;
    registers_ = run_program(
        scheme_, program, std::move(registers_),
        [&](const Instruction& instruction, const Series& value) {
          const double time = time_ + instruction.node;
          examine_argument(value, time, ++evaluations);
          return instruction.kind == Instruction::Kind::flow ? flow(value, time, instruction.length)
                                                             : slope(value, time);
        },
        [&](const auto& weights, const auto& sources) { return sum(weights, sources); });
  }

  const Scheme& scheme_;
  const Trees& trees_;
  std::vector<Series> registers_;
  double time_ = 0;
};

/// Where each node is the sum of its stage's weights, the leaf of t repeats that of N.
std::string node_mismatch(const Scheme& scheme) {
  const Trees trees = trees_up_to(1, Leaves::of_nonlinear);
  SeriesRun run(scheme, trees);
  run.step(scheme.step);
  if (!scheme.start.empty()) run.step(scheme.step);
  return run.wrong_node;
}

/// Describes the first condition of `order` that fails; empty if all hold.
std::string failure_at(const Scheme& scheme, int order, Leaves leaves) {
  const Trees trees = trees_up_to(order, leaves);
  SeriesRun run(scheme, trees);
  for (int steps = 1; steps <= (scheme.start.empty() ? 1 : 2); ++steps) {
    const Series& result = run.step(scheme.step);
    if (!run.wrong_argument.empty()) return run.wrong_argument;
    std::string first;
    std::size_t conditions = 0;
    std::size_t failures = 0;
    for (std::size_t i = 0; i < trees.size(); ++i) {
      const Tree& tree = trees[i];
      if (tree.root == Tree::Root::time || (tree.order < order && order > 1)) continue;
      ++conditions;
      const double found = result[i] / std::pow(steps, tree.order);
      const double miss = std::abs(found - 1 / tree.density);
      if (miss < (order == 1 ? consistency_tolerance : condition_tolerance) || failures++ > 0) {
        continue;
      }
      first = fmt::format("the term {} has the weight {} instead of 1{}", differential(trees, i),
                          brief(found, miss < 1e-6 ? 15 : 8),
                          tree.density == 1 ? "" : fmt::format("/{}", tree.density));
      if (miss < 1e-6 / tree.density) first += ", as if a coefficient had too few digits";
    }
    if (failures > 0) {
      return fmt::format("{} ({} of {} conditions {})", first, failures, conditions,
                         failures == 1 ? "fails" : "fail");
    }
  }
  return "";
}

}  // namespace

FoundOrder find_order(const Scheme& scheme) {
  const std::string mismatch = node_mismatch(scheme);
  const Leaves leaves = mismatch.empty() ? Leaves::of_nonlinear : Leaves::of_time_too;
  FoundOrder found;
  while (found.order < (mismatch.empty() ? highest_examined_order : highest_order_with_time)) {
    found.failure = failure_at(scheme, found.order + 1, leaves);
    if (found.failure.empty()) {
      ++found.order;
      continue;
    }
    if (!mismatch.empty()) found.failure += "; " + mismatch;
    break;
  }
  return found;
}

int find_estimate_order(const Scheme& scheme, int order) {
  for (int lowest = 1; lowest <= std::min(order + 1, highest_examined_order); ++lowest) {
    const Trees trees = trees_up_to(lowest, Leaves::of_nonlinear);
    SeriesRun run(scheme, trees);
    run.step(scheme.estimating_step);
    const auto vanishes = [](double coefficient) {
      return std::abs(coefficient) < condition_tolerance;
    };
    if (!std::ranges::all_of(run.estimate(), vanishes)) return lowest - 1;
  }
  return order + 1;
}

// A root above 1, or a double root of size 1, lifts the 2^30th power of the step's matrix over any
// bound that the weights could explain.
bool is_zero_stable(const Scheme& scheme) {
  using Row = std::vector<double>;
  constexpr int squarings = 30;
  constexpr double bound = 1e5;
  const std::size_t size = scheme.carried;
  std::vector<Row> matrix(scheme.registers, Row(size));
  for (std::size_t i = 0; i < size; ++i) matrix[i][i] = 1;
  const auto add = [](Row& sum, double factor, const Row& row) {
    for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += factor * row[i];
  };
  matrix = run_program(
      scheme, scheme.step, std::move(matrix),
      [&](const Instruction& instruction, const Row& value) {
        return instruction.kind == Instruction::Kind::flow ? value : Row(size);
      },
      [&](const std::vector<Weight>& weights, const std::vector<const Row*>& sources) {
        Row sum(size);
        for (std::size_t j = 0; j < weights.size(); ++j) {
          add(sum, taylor_series(weights[j], 0)[0], *sources[j]);
        }
        return sum;
      });
  for (int done = 0; done < squarings; ++done) {
    std::vector<Row> square(size, Row(size));
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) add(square[i], matrix[i][j], matrix[j]);
      const auto is_bounded = [](double entry) { return std::abs(entry) < bound; };
      if (!std::ranges::all_of(square[i], is_bounded)) return false;
    }
    matrix = std::move(square);
  }
  return true;
}

bool is_exact_for_linear(const Scheme& scheme) {
  const Trees trees = trees_up_to(exponential_order, Leaves::none);
  SeriesRun run(scheme, trees);
  const Series& result = run.step(scheme.step);
  for (std::size_t i = 0; i < trees.size(); ++i) {
    // Long histories and backward steps cancel to a millionth of these small coefficients.
    if (!(std::abs(result[i] * trees[i].density - 1) < 1e-4)) return false;
  }
  return true;
}

}  // namespace phistep::detail
