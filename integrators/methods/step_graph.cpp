#include <phistep/integrators/methods/step_graph.hpp>

#include <algorithm>
#include <cstdint>
#include <utility>

namespace phistep::detail {
namespace {

constexpr std::size_t nowhere = SIZE_MAX;

/// Copies register `from[i]` to register i, for all i at once. `spare` is not among them.
template <class Spare>
void write_moves(ProgramWriter& writer, std::vector<std::size_t> from, const Spare& spare) {
  const auto waits = [&](std::size_t to) { return from[to] != to; };
  const auto is_read = [&](std::size_t index) {
    return std::ranges::count(from, index) > (waits(index) ? 0 : 1);
  };
  for (;;) {
    std::size_t blocked = nowhere;
    bool has_moved = false;
    for (std::size_t to = 0; to < from.size(); ++to) {
      if (!waits(to)) continue;
      if (is_read(to)) {
        blocked = to;
        continue;
      }
      writer.copy({to, false}, {std::exchange(from[to], to), false});
      has_moved = true;
    }
    if (blocked == nowhere) return;
    if (has_moved) continue;
    // The moves that are left form cycles.
    const std::size_t saved = spare();
    writer.copy({saved, false}, {blocked, false});
    std::ranges::replace(from, blocked, saved);
  }
}

}  // namespace

Register StepGraph::add(Node node) {
  const bool slope = node.kind == Node::Kind::evaluate;
  const auto index = static_cast<std::size_t>(std::ranges::find(nodes_, node) - nodes_.begin());
  if (index == nodes_.size()) nodes_.push_back(std::move(node));
  return {index, slope};
}

Register StepGraph::input(double time) {
  nodes_.push_back({.time = time});
  return {nodes_.size() - 1, false};
}

Register StepGraph::past(Past past) {
  if (past.lag == 0) return past.slope ? evaluate(0, solution) : solution;
  for (const auto& [known, value] : pasts_) {
    if (known == past) return value;
  }
  const Register value = input(past.slope ? 1 : -static_cast<double>(past.lag));
  return pasts_.emplace_back(past, Register{value.index, past.slope}).second;
}

Register StepGraph::evaluate(double node, Register value) {
  return add({Node::Kind::evaluate, {{{}, value}}, node, 0, 1});
}

Register StepGraph::flow(double length, Register value) {
  if (length == 0) return value;
  return add({Node::Kind::flow, {{{}, value}}, time_of(value), length, time_of(value) + length});
}

Register StepGraph::sum(std::vector<Term> terms) {
  std::erase_if(terms, [](const Term& term) { return term.weight.parts.empty(); });
  if (terms.size() == 1 && !terms[0].source.slope && terms[0].weight == constant_weight(1)) {
    return terms[0].source;
  }
  // The terms are added in order, and slopes are the small ones.
  std::stable_partition(terms.begin(), terms.end(),
                        [](const Term& term) { return term.source.slope; });
  double time = 0;
  for (const Term& term : terms) time += taylor_series(term.weight, 0)[0] * time_of(term.source);
  return add({.kind = Node::Kind::sum, .terms = std::move(terms), .time = time});
}

Register StepGraph::step_of(const Scheme& scheme) {
  return run_program(
      scheme, scheme.step, std::vector(scheme.registers, solution),
      [&](const Instruction& instruction, Register value) {
        return instruction.kind == Instruction::Kind::flow ? flow(instruction.length, value)
                                                           : evaluate(instruction.node, value);
      },
      [&](const std::vector<Weight>& weights, const std::vector<const Register*>& sources) {
        std::vector<Term> terms;
        for (std::size_t j = 0; j < weights.size(); ++j) terms.push_back({weights[j], *sources[j]});
        return sum(std::move(terms));
      })[0];
}

/// For each value, the last that reads it: size() if it is carried on, and 0 if it is not needed.
std::vector<std::size_t> StepGraph::last_uses(const std::vector<Carry>& carries) const {
  std::vector<std::size_t> last(size());
  for (const Carry& carry : carries) last[carry.after.index] = size();
  for (std::size_t value = size(); value-- > 0;) {
    if (last[value] == 0) continue;
    for (const Term& term : nodes_[value].terms) {
      last[term.source.index] = std::max(last[term.source.index], value);
    }
  }
  return last;
}

void StepGraph::write(Scheme& scheme, Program& program, const std::vector<Carry>& carries) const {
  const std::vector<std::size_t> last = last_uses(carries);
  scheme.registers = std::max(scheme.registers, carries.size());
  std::vector<std::size_t> place(size(), nowhere);
  for (std::size_t i = 0; i < carries.size(); ++i) {
    if (carries[i].before) place[carries[i].before->index] = i;
  }
  // Whether a register holds no value that is read at `from` or later.
  const auto is_free = [&](std::size_t index, std::size_t from) {
    for (std::size_t value = 0; value < size(); ++value) {
      if (place[value] == index && last[value] >= from) return false;
    }
    return true;
  };
  const auto register_for = [&](std::size_t value, std::size_t from) {
    for (std::size_t i = 0; i < scheme.registers; ++i) {
      if ((i >= carries.size() || carries[i].after.index == value) && is_free(i, from)) return i;
    }
    return scheme.add_value().index;
  };

  ProgramWriter writer(scheme, program);
  for (std::size_t value = 0; value < size(); ++value) {
    const Node& node = nodes_[value];
    if (last[value] == 0 || node.kind == Node::Kind::input) continue;
    std::vector<Term> terms = node.terms;
    for (Term& term : terms) term.source.index = place[term.source.index];
    // Only a sum may overwrite its sources.
    const bool is_sum = node.kind == Node::Kind::sum;
    const Register target{register_for(value, is_sum ? value + 1 : value), false};
    place[value] = target.index;
    if (is_sum) {
      writer.sum(target, terms);
    } else if (node.kind == Node::Kind::flow) {
      writer.flow(target, node.node, node.length, terms[0].source);
    } else {
      writer.evaluate(target, node.node, terms[0].source);
    }
  }
  std::vector<std::size_t> from;
  from.reserve(carries.size());
  for (const Carry& carry : carries) from.push_back(place[carry.after.index]);
  write_moves(writer, std::move(from), [&] { return scheme.add_value().index; });
}

std::vector<StepGraph::Carry> StepGraph::carries_for(const std::vector<Past>& history,
                                                     Register result) {
  std::vector<Carry> carries{{solution, result}};
  for (const Past& one : history) carries.push_back({past(one), past({one.lag - 1, one.slope})});
  return carries;
}

Scheme StepGraph::to_scheme(Register result, std::optional<Register> error) {
  Scheme scheme;
  // Checkpoints hold the slopes and then the values, each from the oldest on.
  for (const bool slope : {true, false}) {
    std::size_t longest = 0;
    for (const auto& [one, value] : pasts_) {
      if (one.slope == slope) longest = std::max(longest, one.lag);
    }
    for (std::size_t lag = longest; lag > 0; --lag) scheme.history.push_back({lag, slope});
    scheme.opening_steps = std::max(scheme.opening_steps, longest);
  }
  std::vector<Carry> carries = carries_for(scheme.history, result);
  scheme.carried = carries.size();
  write(scheme, scheme.step, carries);
  if (error) {
    carries.push_back({{}, *error});
    write(scheme, scheme.estimating_step, carries);
  }
  return scheme;
}

void add_opening(Scheme& scheme, const Scheme& starter) {
  StepGraph graph;
  const Register result = graph.step_of(starter);
  graph.write(scheme, scheme.opening, graph.carries_for(scheme.history, result));
}

}  // namespace phistep::detail
