#pragma once

#include <phistep/integrators/methods/weight.hpp>

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace phistep::detail {

/// A vector of the system's size that a method works with.
struct Register {
  std::size_t index;
  /// Whether the register holds a value of N, whose weights get a factor h.
  bool slope;

  bool operator==(const Register&) const = default;
};

/// The solution: the register that every scheme begins with.
inline constexpr Register solution{0, false};

/// The most terms that one instruction sums. ProgramWriter splits a longer sum.
inline constexpr std::size_t max_terms = 12;

struct Term {
  Weight weight;
  Register source;

  bool operator==(const Term&) const = default;
};

/// y, or with `slope` N, as it was `lag` steps ago.
struct Past {
  std::size_t lag;
  bool slope;

  bool operator==(const Past&) const = default;
};

/// The weights of sums over the same sources: a row for each sum.
struct WeightTable {
  std::vector<std::vector<Weight>> rows;
  /// For each source, whether it is a slope.
  std::vector<bool> slopes;

  bool operator==(const WeightTable&) const = default;
};

struct Instruction {
  enum class Kind {
    evaluate,  ///< target = N(t + node h, source)
    combine,   ///< targets = table times sources; a target may be a source
    copy,
    flow  ///< target = v(t + (node + length) h), where v' = N(t, v) and v(t + node h) = source
  };
  Kind kind;
  std::vector<std::size_t> sources;
  std::vector<std::size_t> targets;
  double node = 0;
  std::size_t table = 0;
  double length = 0;
};

using Program = std::vector<Instruction>;

/// A method as data, which the one Stepper runs for diagonal and dense L alike.
struct Scheme {
  /// Whether a step is exact when N = 0.
  bool exponential = false;
  /// Whether find_method() makes this very scheme from the method's name.
  bool is_built_in = false;
  /// Of a typed method: its file, the order that it claims, if any, and why its order is not
  /// higher.
  std::string file;
  int claimed_order = 0;
  std::string failed_condition;

  std::size_t registers = 1;
  /// The first so many registers pass from one step to the next.
  std::size_t carried = 1;
  /// What the carried registers after the first hold, in a multistep method.
  std::vector<Past> history;
  std::vector<WeightTable> tables;
  /// Fills the carried registers from the solution, before the first step.
  Program start;
  /// Takes the first `opening_steps` steps, while a multistep method has no history.
  Program opening;
  std::size_t opening_steps = 0;
  Program step;
  /// Empty without an embedded estimate. Like `step`, but it leaves the estimate, which is
  /// O(h^(estimate_order + 1)), in the register after the carried ones.
  Program estimating_step;
  int estimate_order = 0;

  Register add_value() { return {registers++, false}; }
  Register add_slope() { return {registers++, true}; }
  /// Marks the registers added so far as carried.
  void carry_all() { carried = registers; }
};

/// Appends instructions to one of a scheme's programs.
class ProgramWriter {
 public:
  ProgramWriter(Scheme& scheme, Program& program) : scheme_(scheme), program_(program) {}

  void evaluate(Register slope, double node, Register value);
  void flow(Register target, double node, double length, Register value);
  void copy(Register target, Register source);
  /// Terms of weight zero are left out. List small terms first: they are added in order.
  void sum(Register target, const std::vector<Term>& terms);
  /// Several sums over the same sources, in one pass.
  void sums(const std::vector<Register>& targets, std::vector<std::vector<Weight>> rows,
            const std::vector<Register>& sources);

 private:
  Scheme& scheme_;
  Program& program_;
};

/// A flow counts as one.
std::size_t count_evaluations(const Program& program);
std::size_t count_weights(const Scheme& scheme);
bool is_splitting(const Scheme& scheme);
/// The largest c for which a weight has a function of -c z, which steps backward under L; or 0.
double longest_backward_step(const Scheme& scheme);

/// Runs `program` on stand-ins for vectors, such as series or names, and returns the registers.
/// `apply(instruction, source)` does an evaluation or a flow, and `sum(weights, sources)` one row.
template <class Value, class Apply, class Sum>
std::vector<Value> run_program(const Scheme& scheme, const Program& program,
                               std::vector<Value> registers, const Apply& apply, const Sum& sum) {
  for (const Instruction& instruction : program) {
    std::vector<const Value*> sources;
    sources.reserve(instruction.sources.size());
    for (const std::size_t source : instruction.sources) sources.push_back(&registers[source]);
    std::vector<Value> results;
    if (instruction.kind == Instruction::Kind::combine) {
      for (const std::vector<Weight>& row : scheme.tables[instruction.table].rows) {
        results.push_back(sum(row, sources));
      }
    } else {
      results.push_back(instruction.kind == Instruction::Kind::copy
                            ? *sources[0]
                            : apply(instruction, *sources[0]));
    }
    for (std::size_t i = 0; i < results.size(); ++i) {
      registers[instruction.targets[i]] = std::move(results[i]);
    }
  }
  return registers;
}

}  // namespace phistep::detail
