#pragma once

#include <phistep/integrators/methods/step_graph.hpp>
#include <phistep/integrators/methods/typed/formula.hpp>
#include <phistep/integrators/methods/typed/quantity.hpp>

#include <map>
#include <string>

namespace phistep::detail::typed {

/// The most stages, evaluations and flows in a step, all counted together.
inline constexpr std::size_t most_values = 1000;
/// The furthest that y[-k] and N[-k] look back.
inline constexpr int longest_lag = 8;

/// Carries out assignments, and records in a StepGraph what they compute. A sum stays a Quantity
/// until N or a flow needs it, so that naming a part of a formula costs nothing. Its members throw
/// Mistake.
class Interpreter {
 public:
  Interpreter();

  void assign(const Assignment& assignment);
  Quantity evaluate(const Formula& formula);
  /// Makes the vector that `name` stands for a value of the graph.
  Register value_of(const std::string& name);

  StepGraph graph;
  std::map<std::string, Quantity> names;

 private:
  Quantity evaluate_here(const Formula& formula);
  Quantity look_up(const Formula& formula) const;
  Quantity product(const std::vector<Formula>& factors);
  Quantity divided(Quantity dividend, const Formula& divisor, int times);
  Quantity power(const Formula& formula);
  Quantity call(const Formula& formula);
  Quantity past(const Formula& formula);
  Register value_of(const Formula& formula);
  std::optional<int> whole_exponent(const Formula& power);

  std::size_t work_ = 0;
};

}  // namespace phistep::detail::typed
