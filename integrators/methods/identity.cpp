#include <phistep/integrators/error.hpp>
#include <phistep/integrators/methods/identity.hpp>
#include <phistep/integrators/methods/scheme.hpp>
#include <phistep/support/hash.hpp>

#include <bit>

namespace phistep::detail {
namespace {

std::string digest_of(const Scheme& scheme) {
  std::uint64_t digest = 0;
  const auto add = [&](auto... numbers) {
    ((digest = scramble(digest + 1 + std::bit_cast<std::uint64_t>(static_cast<double>(numbers)))),
     ...);
  };
  add(scheme.carried, scheme.opening_steps);
  for (const Program* program :
       {&scheme.start, &scheme.opening, &scheme.step, &scheme.estimating_step}) {
    add(program->size());
    for (const Instruction& instruction : *program) {
      add(instruction.kind, instruction.node, instruction.length, instruction.table,
          instruction.sources.size());
      for (const std::size_t source : instruction.sources) add(source);
      for (const std::size_t target : instruction.targets) add(target);
    }
  }
  for (const WeightTable& table : scheme.tables) {
    for (const std::vector<Weight>& row : table.rows) {
      for (const Weight& weight : row) {
        add(weight.parts.size());
        for (const auto& [factors, coefficient] : weight.parts) {
          add(coefficient, factors.size());
          for (const BasisFunction& factor : factors) add(factor.kind, factor.scale, factor.order);
        }
      }
    }
  }
  return "scheme " + std::to_string(digest);
}

}  // namespace

std::string stored_name(const Method& method) {
  return method.scheme->is_built_in ? method.name : digest_of(*method.scheme);
}

std::string content_of(const std::string& stored_name) try {
  return digest_of(*find_method(stored_name).scheme);
} catch (const InputError&) {
  return stored_name;
}

}  // namespace phistep::detail
