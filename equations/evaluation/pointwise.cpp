#include <phistep/equations/evaluation/pointwise.hpp>
#include <phistep/equations/expressions/sample.hpp>
#include <phistep/support/thread_team.hpp>

#include <algorithm>
#include <bit>
#include <utility>

namespace phistep::detail::equations {
namespace {

/// The complex numbers that a thread's stack holds for temporaries.
constexpr std::size_t scratch_size = 2048;
constexpr std::size_t largest_block = 512;
static_assert(sharing_grain % largest_block == 0, "blocks must not depend on the thread count");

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
    : instructions_(std::move(instructions)) {
  const std::size_t temporaries = reuse_temporaries(instructions_);
  if (temporaries > scratch_size) throw FormulaError("the formula has too many common parts");
  block_ = std::min(largest_block, std::bit_floor(scratch_size / temporaries));
  instructions_.back().out.store = Place::Store::output;
}

void PointwiseProgram::run(double t, std::span<const Values> inputs, std::size_t points,
                           Values& output) {
  for (Instruction& instruction : instructions_) {
    if (instruction.varying) instruction.constant = value_at(instruction.varying, {.t = t});
  }
  share_out(points, sharing_grain, [&](std::size_t begin, std::size_t end, unsigned /*member*/) {
    run_blocks(inputs, begin, end, output);
  });
}

void PointwiseProgram::run_blocks(std::span<const Values> inputs, std::size_t begin,
                                  std::size_t end, Values& output) const {
  alignas(64) double scratch[2 * scratch_size];
  for (; begin < end; begin += block_) {
    const auto start = [&](const Place& place) { return place.real ? begin : 2 * begin; };
    const auto target = [&](const Place& place) {
      return place.store == Place::Store::output ? output.data() + start(place)
                                                 : scratch + 2 * block_ * place.index;
    };
    const auto source = [&](const Place& place) -> const double* {
      return place.store == Place::Store::input ? inputs[place.index].data() + start(place)
                                                : target(place);
    };
    for (const Instruction& step : instructions_) {
      step.kernel.run(
          {target(step.out), source(step.a), source(step.b), step.constant, step.function},
          std::min(block_, end - begin));
    }
  }
}

}  // namespace phistep::detail::equations
