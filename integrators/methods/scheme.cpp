#include <phistep/integrators/methods/scheme.hpp>

#include <algorithm>
#include <utility>

namespace phistep::detail {

void ProgramWriter::evaluate(Register slope, double node, Register value) {
  program_.push_back({Instruction::Kind::evaluate, {value.index}, {slope.index}, node});
}

void ProgramWriter::flow(Register target, double node, double length, Register value) {
  program_.push_back({Instruction::Kind::flow, {value.index}, {target.index}, node, 0, length});
}

void ProgramWriter::copy(Register target, Register source) {
  program_.push_back({Instruction::Kind::copy, {source.index}, {target.index}});
}

void ProgramWriter::sum(Register target, const std::vector<Term>& terms) {
  std::vector<Weight> row;
  std::vector<Register> sources;
  for (const Term& term : terms) {
    if (term.weight.parts.empty()) continue;
    row.push_back(term.weight);
    sources.push_back(term.source);
  }
  // An instruction needs a source, even if the sum is 0.
  if (row.empty()) return sums({target}, {{Weight{}}}, {solution});
  sums({target}, {row}, sources);
}

void ProgramWriter::sums(const std::vector<Register>& targets,
                         std::vector<std::vector<Weight>> rows,
                         const std::vector<Register>& sources) {
  if (sources.size() > max_terms) {
    // A target may be a source of another row, so all rows are summed before any is stored.
    std::vector<Register> totals;
    for (const std::vector<Weight>& row : rows) {
      totals.push_back(scheme_.add_value());
      std::vector<Term> terms;
      for (std::size_t j = 0; j < sources.size(); ++j) {
        terms.push_back({row[j], sources[j]});
        if (terms.size() < max_terms && j + 1 < sources.size()) continue;
        sum(totals.back(), terms);
        terms = {{constant_weight(1), totals.back()}};
      }
    }
    for (std::size_t i = 0; i < targets.size(); ++i) copy(targets[i], totals[i]);
    return;
  }
  Instruction instruction{Instruction::Kind::combine, {}, {}};
  WeightTable table{std::move(rows), {}};
  for (const Register source : sources) {
    instruction.sources.push_back(source.index);
    table.slopes.push_back(source.slope);
  }
  for (const Register target : targets) instruction.targets.push_back(target.index);

  // Sweeps and corrections repeat their weights, which are stored once.
  std::vector<WeightTable>& tables = scheme_.tables;
  instruction.table = std::find(tables.begin(), tables.end(), table) - tables.begin();
  if (instruction.table == tables.size()) tables.push_back(std::move(table));
  program_.push_back(std::move(instruction));
}

std::size_t count_evaluations(const Program& program) {
  return std::count_if(program.begin(), program.end(), [](const Instruction& instruction) {
    return instruction.kind == Instruction::Kind::evaluate ||
           instruction.kind == Instruction::Kind::flow;
  });
}

std::size_t count_weights(const Scheme& scheme) {
  std::size_t count = 0;
  for (const WeightTable& table : scheme.tables) count += table.rows.size() * table.slopes.size();
  return count;
}

bool is_splitting(const Scheme& scheme) {
  return std::ranges::count(scheme.step, Instruction::Kind::flow, &Instruction::kind) > 0;
}

double longest_backward_step(const Scheme& scheme) {
  double longest = 0;
  for (const WeightTable& table : scheme.tables) {
    for (const std::vector<Weight>& row : table.rows) {
      for (const Weight& weight : row) longest = std::max(longest, backward_step(weight));
    }
  }
  return longest;
}

}  // namespace phistep::detail
