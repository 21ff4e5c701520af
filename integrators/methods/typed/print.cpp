#include <phistep/integrators/methods/scheme.hpp>
#include <phistep/integrators/methods/typed/method_file.hpp>
#include <phistep/support/toml/toml.hpp>

#include <fmt/format.h>

#include <cmath>
#include <utility>

namespace phistep::detail {
namespace {

/// `size` times `what`, with `size` as a fraction if one rounds to it. `what` may be empty.
std::string multiple_text(double size, const std::string& what) {
  constexpr int largest_denominator = 10'000;
  for (int denominator = 1; denominator <= largest_denominator && size < 1e6; ++denominator) {
    const double numerator = std::round(size * denominator);
    if (numerator / denominator != size) continue;
    const std::string below = denominator == 1 ? "" : fmt::format("/{}", denominator);
    if (what.empty()) return fmt::format("{}{}", numerator, below);
    return (numerator == 1 ? what : fmt::format("{}*{}", numerator, what)) + below;
  }
  return fmt::format("{}{}{}", size, what.empty() ? "" : "*", what);
}

void add_term(std::string& sum, double coefficient, const std::string& what) {
  if (coefficient == 0) return;
  sum += sum.empty() ? (coefficient < 0 ? "-" : "") : (coefficient < 0 ? " - " : " + ");
  sum += multiple_text(std::abs(coefficient), what);
}

std::string with_term(std::string sum, double coefficient, const std::string& what) {
  add_term(sum, coefficient, what);
  return sum.empty() ? "0" : sum;
}

std::string function_text(const BasisFunction& function) {
  const auto [kind, scale, order] = function;
  if (kind == BasisFunction::Kind::phi) {
    return fmt::format("{}({})", order == 0 ? "exp" : fmt::format("phi{}", order),
                       with_term("", scale, "z"));
  }
  const std::string power = order == 1 ? "" : fmt::format("^{}", order);
  if (scale == 0) return 'z' + power;
  return fmt::format("({}/({})){}", kind == BasisFunction::Kind::rational ? "z" : "1",
                     with_term("1", -scale, "z"), power);
}

/// Adds `weight` times `vector` to `sum`.
void add_term(std::string& sum, const Weight& weight, const std::string& vector) {
  std::string parts;
  for (const auto& [factors, coefficient] : weight.parts) {
    std::string product;
    for (const BasisFunction& factor : factors) {
      product += (product.empty() ? "" : "*") + function_text(factor);
    }
    if (weight.parts.size() == 1) {
      return add_term(sum, coefficient,
                      product.empty() ? vector : fmt::format("{}*{}", product, vector));
    }
    add_term(parts, coefficient, product);
  }
  if (!parts.empty()) add_term(sum, 1, '(' + parts + ")*" + vector);
}

struct Named {
  std::string name;
  bool slope = false;
};

/// The assignments of `program`, which end by giving the carried values their names again.
std::string assignments(const Scheme& scheme, const Program& program, const std::string& key) {
  std::vector<Named> carried{{"y"}};
  for (const auto& [lag, slope] : scheme.history) {
    carried.push_back({fmt::format("{}[-{}]", slope ? "N" : "y", lag), slope});
  }
  while (carried.size() < scheme.carried) carried.push_back({fmt::format("X{}", carried.size())});

  std::vector<std::pair<std::string, std::string>> lines;
  std::size_t values = 0;
  std::size_t slopes = 0;
  const auto define = [&](bool slope, std::string formula) {
    const std::string name = slope ? fmt::format("N{}", ++slopes) : fmt::format("Y{}", ++values);
    lines.emplace_back(name, std::move(formula));
    return Named{name, slope};
  };
  std::vector<Named> registers = carried;
  registers.resize(scheme.registers);
  registers = run_program(
      scheme, program, std::move(registers),
      [&](const Instruction& instruction, const Named& value) {
        const bool is_flow = instruction.kind == Instruction::Kind::flow;
        return define(!is_flow, fmt::format("{}({}, {})", is_flow ? "flow" : "N",
                                            is_flow ? with_term("", instruction.length, "h")
                                                    : with_term("t", instruction.node, "h"),
                                            value.name));
      },
      [&](const std::vector<Weight>& weights, const std::vector<const Named*>& sources) {
        std::string of_values;
        std::string of_slopes;
        for (std::size_t j = 0; j < weights.size(); ++j) {
          add_term(sources[j]->slope ? of_slopes : of_values, weights[j], sources[j]->name);
        }
        return define(false,
                      with_term(of_values, of_slopes.empty() ? 0 : 1, "h*(" + of_slopes + ')'));
      });

  const auto give = [&](const std::string& name, const Named& value) {
    if (!lines.empty() && lines.back().first == value.name && name == "y") {
      lines.back().first = name;
    } else {
      lines.emplace_back(name, value.name);
    }
  };
  if (&program == &scheme.estimating_step) give("error", registers[scheme.carried]);
  for (std::size_t i = 1 + scheme.history.size(); i < carried.size(); ++i) {
    give(carried[i].name, registers[i]);
  }
  if (&program != &scheme.start || registers[0].name != "y") give("y", registers[0]);
  std::string text = key + " = [\n";
  for (const auto& [name, formula] : lines) text += fmt::format("  \"{} = {}\",\n", name, formula);
  return text + "]\n";
}

}  // namespace

std::string method_file_text(const Method& method) {
  const Scheme& scheme = *method.scheme;
  std::string text;
  for (const auto& [key, value] :
       {std::pair("description", method.description), std::pair("source", method.source)}) {
    if (!value.empty()) text += fmt::format("{} = {}\n", key, file::toml_string(value));
  }
  if (method.order > 0) text += fmt::format("order = {}\n", method.order);
  if (!scheme.start.empty()) text += assignments(scheme, scheme.start, "start");
  return text + assignments(scheme,
                            scheme.estimating_step.empty() ? scheme.step : scheme.estimating_step,
                            "step");
}

}  // namespace phistep::detail
