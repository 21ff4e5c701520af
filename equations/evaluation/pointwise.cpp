#include <phistep/equations/evaluation/pointwise.hpp>
#include <phistep/equations/expressions/sample.hpp>

#include <algorithm>
#include <bit>
#include <utility>

namespace phistep::detail::equations {
namespace {

/// The complex numbers that the temporaries should not exceed together.
constexpr std::size_t cached_numbers = 1024;
constexpr std::size_t smallest_block = 64;

/// Renumbers the temporaries so that those no longer needed are used again. Returns how many
/// remain.
std::size_t reuse_temporaries(std::vector<Instruction>& instructions) {
  std::vector<const Place*> last_use(instructions.size());
  for (const Instruction& instruction : instructions) {
    for (const Place* place : {&instruction.a, &instruction.b}) {
      if (place->store == Place::Store::temporary) last_use[place->index] = place;
    }
  }
  std::size_t count = 0;
  std::vector<std::size_t> vacant;
  for (Instruction& instruction : instructions) {
    if (vacant.empty()) vacant.push_back(count++);
    instruction.out.index = vacant.back();
    vacant.pop_back();
    for (Place* place : {&instruction.a, &instruction.b}) {
      if (place->store != Place::Store::temporary) continue;
      const bool last = last_use[place->index] == place;
      place->index = instructions[place->index].out.index;
      if (last) vacant.push_back(place->index);
    }
  }
  return count;
}

}  // namespace

PointwiseProgram::PointwiseProgram(std::vector<Instruction> instructions)
    : instructions_(std::move(instructions)),
      temporaries_(reuse_temporaries(instructions_)),
      block_(std::max(smallest_block, std::bit_floor(cached_numbers / temporaries_))) {
  instructions_.back().out.store = Place::Store::output;
}

std::vector<std::size_t> PointwiseProgram::inputs() const {
  std::vector<std::size_t> arrays;
  for (const Instruction& instruction : instructions_) {
    for (const Place& place : {instruction.a, instruction.b}) {
      if (place.store == Place::Store::input) arrays.push_back(place.index);
    }
  }
  return arrays;
}

void PointwiseProgram::set_time(double t) {
  for (Instruction& instruction : instructions_) {
    if (instruction.varying) instruction.constant = value_at(instruction.varying, {.t = t});
  }
}

void PointwiseProgram::run(std::span<const double* const> inputs, std::size_t points,
                           double* scratch, double* output) const {
  for (std::size_t begin = 0; begin < points; begin += block_) {
    const auto start = [&](const Place& place) { return place.real ? begin : 2 * begin; };
    const auto target = [&](const Place& place) {
      return place.store == Place::Store::output ? output + start(place)
                                                 : scratch + 2 * block_ * place.index;
    };
    const auto source = [&](const Place& place) -> const double* {
      return place.store == Place::Store::input ? inputs[place.index] + start(place)
                                                : target(place);
    };
    for (const Instruction& step : instructions_) {
      step.kernel.run(
          {target(step.out), source(step.a), source(step.b), step.constant, step.function},
          std::min(block_, points - begin));
    }
  }
}

}  // namespace phistep::detail::equations
