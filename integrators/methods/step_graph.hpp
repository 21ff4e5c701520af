#pragma once

#include <phistep/integrators/methods/scheme.hpp>

#include <optional>
#include <vector>

namespace phistep::detail {

/// The values that one step computes, each from earlier ones. Here a Register numbers a value that
/// never changes, the first being `solution`. Equal values are computed once, and those that
/// nothing needs not at all.
class StepGraph {
 public:
  /// A value that the step is given, at t + `time` h.
  Register input(double time);
  /// y or N at an earlier step, or with a lag of 0 at this one.
  Register past(Past past);
  /// N(t + `node` h, `value`).
  Register evaluate(double node, Register value);
  /// The solution of v' = N(t, v) after `length` h, from `value` at its time_of().
  Register flow(double length, Register value);
  Register sum(std::vector<Term> terms);
  /// The result of a step of a one-step scheme.
  Register step_of(const Scheme& scheme);

  /// Where `value` stands in the step, if time is counted by the weights of N.
  double time_of(Register value) const { return nodes_[value.index].time; }
  std::size_t size() const { return nodes_.size(); }
  bool has_history() const { return !pasts_.empty(); }

  /// What a register holds when a program begins, and what it must hold when that ends.
  struct Carry {
    std::optional<Register> before;
    Register after;
  };
  /// Writes `program` of `scheme`. The first registers are as `carries` say, and the others are
  /// reused as soon as their values are no longer needed.
  void write(Scheme& scheme, Program& program, const std::vector<Carry>& carries) const;

  /// The scheme whose step gives `result`, with an embedded estimate `error`. If it has a history,
  /// it still needs add_opening().
  Scheme to_scheme(Register result, std::optional<Register> error = {});
  /// The carries of `history` in a step that gives `result`.
  std::vector<Carry> carries_for(const std::vector<Past>& history, Register result);

 private:
  struct Node {
    enum class Kind { input, evaluate, flow, sum };
    Kind kind = Kind::input;
    /// An evaluation and a flow have one term, with no weight.
    std::vector<Term> terms{};
    /// As in Instruction.
    double node = 0;
    double length = 0;
    /// What time_of() gives. For a slope it is 1, the time that it adds per unit of weight.
    double time = 0;

    bool operator==(const Node&) const = default;
  };

  Register add(Node node);
  std::vector<std::size_t> last_uses(const std::vector<Carry>& carries) const;

  std::vector<Node> nodes_{Node{}};
  std::vector<std::pair<Past, Register>> pasts_;
};

/// Lets the one-step scheme `starter` take the steps that fill the history of `scheme`.
void add_opening(Scheme& scheme, const Scheme& starter);

}  // namespace phistep::detail
