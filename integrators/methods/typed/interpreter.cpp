#include <phistep/integrators/error.hpp>
#include <phistep/integrators/methods/typed/interpreter.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

namespace phistep::detail::typed {
namespace {

using Kind = Formula::Kind;

/// The most terms of all the quantities that are computed, which keeps reading within a second.
constexpr std::size_t most_work = 500'000;
constexpr int highest_exponent = 32;

Quantity number(double value) {
  return Quantity::of(constant_weight(value));
}

template <class T>
T required(std::optional<T> value, const Formula& formula, std::string_view cause) {
  if (!value) throw Mistake{formula.offset, std::string(cause)};
  return *value;
}

/// The k of a name such as phi2 or phi_2.
std::optional<int> phi_order(std::string_view name) {
  if (name == "exp") return 0;
  if (!name.starts_with("phi")) return {};
  name.remove_prefix(name.starts_with("phi_") ? 4 : 3);
  const bool is_number = name.find_first_not_of("0123456789") == std::string_view::npos;
  if (!is_number || name.empty() || name.size() > 2) return {};
  return std::stoi(std::string(name));
}

void require_arguments(const Formula& call, std::size_t count, std::string_view example) {
  if (call.operands.size() == count) return;
  throw Mistake{call.offset, fmt::format("{} takes {}, as in {}", call.name,
                                         count == 1 ? "one argument" : "two arguments", example)};
}

}  // namespace

Interpreter::Interpreter()
    : names{{"y", Quantity::of(solution)},
            {"t", {{{constant_weight(1), 0, Quantity::Factor::time}}}},
            {"h", Quantity::of(constant_weight(1), 1)},
            {"z", Quantity::of(rational(1, 0))},
            {"L", Quantity::of(rational(1, 0), -1)},
            {"pi", number(std::numbers::pi)}} {}

void Interpreter::assign(const Assignment& assignment) {
  for (const std::string_view reserved : {"t", "h", "z", "L", "N", "exp", "flow"}) {
    if (assignment.name != reserved) continue;
    throw Mistake{0, quote(reserved) + " has a meaning of its own; choose another name"};
  }
  names[assignment.name] = evaluate(assignment.value);
}

Quantity Interpreter::evaluate(const Formula& formula) try {
  Quantity quantity = evaluate_here(formula);
  for (const Quantity::Part& part : quantity.parts) work_ += part.weight.parts.size();
  if (work_ > most_work) throw InputError("the method is too long");
  if (graph.size() > most_values) {
    throw InputError(fmt::format("a step has more than {} stages and evaluations", most_values));
  }
  return quantity;
} catch (const InputError& error) {
  throw Mistake{formula.offset, error.what()};
}

Quantity Interpreter::evaluate_here(const Formula& formula) {
  switch (formula.kind) {
    case Kind::number:
      return number(formula.number);
    case Kind::name:
      return look_up(formula);
    case Kind::call:
      return call(formula);
    case Kind::index:
      return past(formula);
    case Kind::negation:
      return number(-1) * evaluate(formula.operands[0]);
    case Kind::power:
      return power(formula);
    case Kind::sum: {
      Quantity sum;
      for (const Formula& term : formula.operands) sum = std::move(sum) + evaluate(term);
      return sum;
    }
    default:
      return product(formula.operands);
  }
}

Quantity Interpreter::look_up(const Formula& formula) const {
  const std::string& name = formula.name;
  if (const auto found = names.find(name); found != names.end()) return found->second;
  if (name == "N" || name == "exp" || name == "flow" || name == "sqrt") {
    throw InputError(name + " needs its arguments in brackets");
  }
  if (const auto order = phi_order(name)) return Quantity::of(phi_of(*order));
  if (const std::string rest = name.substr(1);
      name[0] == 'h' && (rest == "N" || names.contains(rest) || phi_order(rest))) {
    throw InputError(fmt::format("unknown name {}; write h*{}", quote(name), rest));
  }
  if (name.size() == 1) {
    throw InputError(fmt::format(
        "unknown name {}: the solution is y, and other names must be assigned before they are used",
        quote(name)));
  }
  std::vector<std::string> known{"N", "exp", "flow", "phi1", "phi2", "sqrt"};
  for (const auto& [other, value] : names) known.push_back(other);
  throw InputError(unknown_name("name", name, known));
}

std::optional<int> Interpreter::whole_exponent(const Formula& power) {
  const auto exponent = evaluate(power.operands[1]).number();
  if (!exponent || *exponent != std::round(*exponent)) return {};
  if (std::abs(*exponent) > highest_exponent) {
    throw Mistake{power.operands[1].offset,
                  fmt::format("a power is above the limit of {}", highest_exponent)};
  }
  return static_cast<int>(*exponent);
}

/// Divides last, so that z^-2 (exp(z) - 1 - z) has no pole on the way.
Quantity Interpreter::product(const std::vector<Formula>& factors) {
  Quantity result = number(1);
  std::vector<std::pair<const Formula*, int>> divisors;
  for (const Formula& factor : factors) {
    const int exponent = factor.kind == Kind::power ? whole_exponent(factor).value_or(1) : 1;
    if (factor.kind == Kind::divisor || exponent < 0) {
      divisors.emplace_back(factor.operands.data(), std::abs(exponent));
    } else {
      result = result * evaluate(factor);
    }
  }
  for (const auto& [divisor, times] : divisors) {
    result = divided(std::move(result), *divisor, times);
  }
  return result;
}

/// Factor by factor, since a product of several a + b z cannot be taken apart once it is expanded.
Quantity Interpreter::divided(Quantity dividend, const Formula& divisor, int times) {
  if (times > highest_exponent) throw Mistake{divisor.offset, "this power is too high"};
  if (divisor.kind == Kind::product &&
      std::ranges::count(divisor.operands, Kind::divisor, &Formula::kind) == 0) {
    for (const Formula& factor : divisor.operands) {
      dividend = divided(std::move(dividend), factor, times);
    }
    return dividend;
  }
  if (const int exponent = divisor.kind == Kind::power ? whole_exponent(divisor).value_or(0) : 0;
      exponent > 0) {
    return divided(std::move(dividend), divisor.operands[0], times * exponent);
  }
  const Quantity by = evaluate(divisor);
  try {
    for (; times > 0; --times) dividend = std::move(dividend) / by;
  } catch (const InputError& error) {
    throw Mistake{divisor.offset, error.what()};
  }
  return dividend;
}

Quantity Interpreter::power(const Formula& formula) {
  const Formula& base = formula.operands[0];
  if (base.kind == Kind::name && base.name == "e" && !names.contains("e")) {
    return call({Kind::call, formula.offset, {formula.operands[1]}, "exp"});
  }
  const Quantity value = evaluate(base);
  if (const auto plain = value.number()) {
    const double exponent = required(evaluate(formula.operands[1]).number(), formula.operands[1],
                                     "an exponent must be a number");
    if (*plain < 0 && exponent != std::round(exponent)) throw InputError("this power is not real");
    return number(std::pow(*plain, exponent));
  }
  const int exponent = required(whole_exponent(formula), formula.operands[1],
                                "only a number can have an exponent that is not a whole number");
  Quantity result = number(1);
  for (int done = 0; done < exponent; ++done) result = result * value;
  return exponent < 0 ? divided(result, base, -exponent) : result;
}

Quantity Interpreter::call(const Formula& formula) {
  const std::string& name = formula.name;
  const Formula& first = formula.operands[0];
  if (name == "N") {
    if (formula.operands.size() == 1) {
      const Register value = value_of(first);
      return Quantity::of(graph.evaluate(graph.time_of(value), value));
    }
    require_arguments(formula, 2, "N(t + h/2, a)");
    const double node = required(evaluate(first).node(), first,
                                 "the time of N must be t plus a multiple of h, as in t + h/2");
    return Quantity::of(graph.evaluate(node, value_of(formula.operands[1])));
  }
  if (name == "flow") {
    require_arguments(formula, 2, "flow(h/2, y)");
    const double length = required(evaluate(first).multiple_of_h(), first,
                                   "the length of a flow must be a multiple of h, as in h/2");
    return Quantity::of(graph.flow(length, value_of(formula.operands[1])));
  }
  if (name == "sqrt") {
    require_arguments(formula, 1, "sqrt(2)");
    const double square = evaluate(first).number().value_or(-1);
    if (square < 0) throw InputError("sqrt takes a number that is not negative");
    return number(std::sqrt(square));
  }
  const std::optional<int> order = phi_order(name);
  if (!order) {
    look_up(formula);
    throw InputError(quote(name) + " is not a function; to multiply, write *");
  }
  require_arguments(formula, 1, name + "(z/2)");
  const double scale = required(evaluate(first).multiple_of_z(), first,
                                "the argument of " + name + " must be a multiple of z, as in z/2");
  return Quantity::of(phi_of(*order, scale));
}

Quantity Interpreter::past(const Formula& formula) {
  const double lag = -evaluate(formula.operands[0]).number().value_or(1);
  if ((formula.name != "y" && formula.name != "N") || lag < 0 || lag > longest_lag ||
      lag != std::round(lag)) {
    throw InputError(
        fmt::format("square brackets are for earlier steps: y[0] to y[-{0}], and N[0] to N[-{0}]",
                    longest_lag));
  }
  return Quantity::of(graph.past({static_cast<std::size_t>(lag), formula.name == "N"}));
}

Register Interpreter::value_of(const Formula& formula) try {
  const Quantity quantity = evaluate(formula);
  const bool is_named = formula.kind == Kind::name && names.contains(formula.name);
  return is_named ? value_of(formula.name) : graph.sum(quantity.terms());
} catch (const InputError& error) {
  throw Mistake{formula.offset, error.what()};
} catch (const Mistake& mistake) {
  throw Mistake{std::max(mistake.offset, formula.offset), mistake.cause};
}

Register Interpreter::value_of(const std::string& name) try {
  const Register value = graph.sum(names.at(name).terms());
  names[name] = Quantity::of(value);
  return value;
} catch (const InputError& error) {
  throw Mistake{0, "in " + quote(name) + ", " + error.what()};
}

}  // namespace phistep::detail::typed
