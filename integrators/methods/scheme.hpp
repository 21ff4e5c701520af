#pragma once

#include <phistep/integrators/methods/weight.hpp>

#include <cstddef>
#include <vector>

namespace phistep::detail {

/// A vector of the system's size that a method works with.
struct Register {
  std::size_t index;
  /// Whether the register holds a value of N, whose weights get a factor h.
  bool slope;
};

/// The solution: the register that every scheme begins with.
inline constexpr Register solution{0, false};

/// The most terms that one instruction sums. ProgramWriter splits a longer sum.
inline constexpr std::size_t max_terms = 12;

struct Term {
  Weight weight;
  Register source;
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
    copy
  };
  Kind kind;
  std::vector<std::size_t> sources;
  std::vector<std::size_t> targets;
  double node = 0;
  std::size_t table = 0;
};

using Program = std::vector<Instruction>;

/// A method as data, which the one Stepper runs for diagonal and dense L alike.
struct Scheme {
  /// Whether a step is exact when N = 0.
  bool exponential = false;
  /// Whether find_method() makes this very scheme from the method's name.
  bool is_built_in = false;

  std::size_t registers = 1;
  /// The first so many registers pass from one step to the next.
  std::size_t carried = 1;
  std::vector<WeightTable> tables;
  /// Fills the carried registers from the solution, before the first step.
  Program start;
  /// Takes the first `opening_steps` steps, while a multistep method has no history.
  Program opening;
  std::size_t opening_steps = 0;
  Program step;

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

std::size_t count_evaluations(const Program& program);
std::size_t count_weights(const Scheme& scheme);

}  // namespace phistep::detail
