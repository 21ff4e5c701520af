#include <phistep/equations/evaluation/compile.hpp>
#include <phistep/equations/expressions/real_parts.hpp>

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

namespace phistep::detail::equations {
namespace {

bool is_operator_on_fields(const Expression& expression) {
  return is_operator(expression) && !is_steady(expression);
}

bool is_spectral_term(const Expression& term) {
  const Expression bare = without_coefficient(term);
  return is_u(bare) || is_operator_on_fields(bare);
}

/// The real a of an exp(i*a) that has to be computed at each evaluation; else null.
Expression angle_of(const Expression& factor) {
  if (!is_call(factor, "exp") || is_steady(factor)) return nullptr;
  const Expression angle = scaled({0, -1}, factor->operands[0]);
  return angle->real ? angle : nullptr;
}

/// Turns a*r + b*r into (a + b)*r, where a and b are the factors that `choose` picks.
std::vector<Expression> collect(const std::vector<Expression>& terms,
                                bool (*choose)(const Expression&)) {
  std::map<std::string, std::pair<Expression, std::vector<Expression>>> by_rest;
  for (const Expression& term : terms) {
    const Separated parts = separate(term, choose);
    auto& [rest, chosen] = by_rest[parts.rest->text];
    rest = parts.rest;
    chosen.push_back(parts.chosen);
  }
  std::vector<Expression> collected;
  for (const auto& [text, group] : by_rest) {
    const Expression term = product({sum(group.second), group.first});
    // A bare sum would only be collected again, unless it is an input.
    const std::vector<Expression> pieces = is_steady(term) ? std::vector{term} : terms_of(term);
    collected.insert(collected.end(), pieces.begin(), pieces.end());
  }
  return collected;
}

class Compiler {
 public:
  explicit Compiler(const Inputs& inputs) : inputs_(inputs) {}

  PointwiseProgram finish(const Expression& expression, FieldKind output) {
    const Place result = place_of(expression);
    const bool widen = result.real && output == FieldKind::complex;
    const bool last =
        result.store == Place::Store::temporary && result.index + 1 == instructions_.size();
    if (widen || !last) {
      append(
          {.kernel = find_kernel(inputs_.instructions, Operation::shift, result.real, true, !widen),
           .a = result});
    }
    return PointwiseProgram(std::move(instructions_));
  }

 private:
  Place append(Instruction instruction) {
    instruction.out = {Place::Store::temporary, instructions_.size(), instruction.kernel.real};
    return instructions_.emplace_back(std::move(instruction)).out;
  }

  Place emit(Operation operation, Place a, Place b = {}, const Expression& c = number(0),
             const Function* function = nullptr) {
    return append({.kernel = find_kernel(inputs_.instructions, operation, a.real, b.real, c->real),
                   .a = a,
                   .b = b,
                   .varying = c->kind == Kind::number ? nullptr : c,
                   .constant = c->coefficient,
                   .function = function});
  }

  /// Computes each distinct expression once.
  Place place_of(const Expression& expression) {
    if (const auto found = known_.find(expression->text); found != known_.end()) {
      return found->second;
    }
    Place place = compute(expression);
    if (expression->real && !place.real) place = emit(Operation::real_part, place);
    return known_[expression->text] = place;
  }

  Place compute(const Expression& expression) {
    if (is_uniform(expression)) return emit(Operation::fill, {}, {}, expression);
    if (is_steady(expression)) return inputs_.place_of(expression);
    switch (expression->kind) {
      case Kind::sum:
        return compute_sum(expression);
      case Kind::product:
        return compute_product(expression);
      case Kind::power:
        return compute_power(expression);
      case Kind::call:
        return compute_call(expression);
      default:
        return can_transform(expression) ? inputs_.place_of(expression)
                                         : compute_by_parts(expression);
    }
  }

  bool can_transform(const Expression& expression) const {
    return expression->real || inputs_.field == FieldKind::complex;
  }

  /// An operator on a complex expression, on a real grid.
  Place compute_by_parts(const Expression& expression) {
    const Place real = place_of(real_part(expression));
    return emit(Operation::add_scaled, real, place_of(imaginary_part(expression)), number({0, 1}));
  }

  Place compute_sum(const Expression& expression) {
    std::vector<Expression> terms = expression->operands;
    if (inputs_.merge_derivatives) {
      if (can_transform(expression) && std::all_of(terms.begin(), terms.end(), is_spectral_term)) {
        return inputs_.place_of(expression);
      }
      terms = collect(terms, is_operator_on_fields);
    }
    std::optional<Place> total;
    std::vector<Expression> uniform;
    for (const Expression& term : collect(terms, is_steady)) {
      if (is_uniform(term)) {
        uniform.push_back(term);
      } else if (total) {
        const Separated parts = separate(term, is_uniform);
        total = emit(Operation::add_scaled, *total, place_of(parts.rest), parts.chosen);
      } else {
        total = place_of(term);
      }
    }
    if (!total) return place_of(sum(uniform));
    return uniform.empty() ? *total : emit(Operation::shift, *total, {}, sum(uniform));
  }

  Place compute_product(const Expression& expression) {
    const Separated by_time = separate(expression, is_uniform);
    if (!is_number(by_time.chosen, 1)) {
      return emit(Operation::scale, place_of(by_time.rest), {}, by_time.chosen);
    }
    const Separated by_space = separate(expression, is_steady);
    std::vector<Expression> factors = factors_of(by_space.rest);
    if (!is_number(by_space.chosen, 1)) factors.push_back(by_space.chosen);
    // A complex factor first, if there is one, so that any |z|^2 or exp(i*a) can join it in one
    // loop.
    std::stable_partition(factors.begin(), factors.end(), [](const Expression& factor) {
      return !factor->real && !angle_of(factor);
    });
    Place total = place_of(factors[0]);
    for (const Expression& factor : std::span(factors).subspan(1)) {
      if (const Expression angle = angle_of(factor); angle && !total.real) {
        const Separated parts = separate(angle, is_uniform);
        total = emit(Operation::rotate, total, place_of(parts.rest), parts.chosen);
        continue;
      }
      const WholePower raised = as_whole_power(factor);
      const bool is_norm = raised.exponent == 2 && is_call(raised.base, "abs") &&
                           !raised.base->operands[0]->real && !is_steady(factor);
      total = is_norm && !total.real
                  ? emit(Operation::norm_times, place_of(raised.base->operands[0]), total)
                  : emit(Operation::multiply, total, place_of(factor));
    }
    return total;
  }

  Place compute_power(const Expression& expression) {
    const WholePower raised = as_whole_power(expression);
    const auto to_the = [&](int exponent) {
      return place_of(power(raised.base, number(exponent)));
    };
    if (raised.exponent == 1) {
      const Place base = place_of(expression->operands[0]);
      return emit(Operation::power, base, place_of(expression->operands[1]));
    }
    if (raised.exponent < 0) return emit(Operation::reciprocal, to_the(-raised.exponent));
    const bool of_modulus = is_call(raised.base, "abs");
    if (of_modulus && raised.exponent == 2) {
      return emit(Operation::norm, place_of(raised.base->operands[0]));
    }
    // By squaring; even powers of a modulus stay even, and so need no root.
    int half = raised.exponent / 2;
    if (raised.exponent % 2 != 0 || (of_modulus && half % 2 != 0)) {
      half = raised.exponent % 2 != 0 ? 1 : 2;
    }
    const Place first = to_the(raised.exponent - half);
    return emit(Operation::multiply, first, to_the(half));
  }

  Place compute_call(const Expression& expression) {
    const Place argument = place_of(expression->operands[0]);
    if (expression->operands.size() == 2) {
      return emit(Operation::call_of_two, argument, place_of(expression->operands[1]), number(0),
                  expression->function);
    }
    if (is_call(expression, "abs")) return emit(Operation::absolute, argument);
    if (is_call(expression, "conj")) return emit(Operation::conjugate, argument);
    if (is_call(expression, "re")) return emit(Operation::real_part, argument);
    if (is_call(expression, "im")) return emit(Operation::imaginary_part, argument);
    return emit(Operation::call, argument, {}, number(0), expression->function);
  }

  const Inputs& inputs_;
  std::vector<Instruction> instructions_;
  std::map<std::string, Place> known_;
};

}  // namespace

PointwiseProgram compile(const Expression& expression, const Inputs& inputs, FieldKind output) {
  return Compiler(inputs).finish(expression, output);
}

}  // namespace phistep::detail::equations
