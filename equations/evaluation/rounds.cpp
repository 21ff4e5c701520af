#include <phistep/equations/evaluation/rounds.hpp>

#include <algorithm>

namespace phistep::detail::equations {

Schedule schedule_of(const TransformPlan& plan) {
  Schedule schedule{{}, std::vector<bool>(plan.arrays)};
  for (const Sampling& sampling : plan.samplings) schedule.stored[sampling.array] = true;
  // The first round that can use each.
  std::vector<std::size_t> spectrum_ready(plan.spectra);
  std::vector<std::size_t> array_ready(plan.arrays);
  const auto round_at = [&](std::size_t index) -> Round& {
    schedule.rounds.resize(std::max(schedule.rounds.size(), index + 1));
    return schedule.rounds[index];
  };
  const auto run_from = [&](const PointwiseProgram& program, std::size_t round) {
    const std::vector<std::size_t> inputs = program.inputs();
    for (const std::size_t array : inputs) round = std::max(round, array_ready[array]);
    for (const std::size_t array : inputs) {
      if (array_ready[array] < round) schedule.stored[array] = true;
    }
    return round;
  };

  for (const auto& transform : plan.transforms) {
    if (const auto* synthesis = std::get_if<Synthesis>(&transform)) {
      std::size_t& round = array_ready[synthesis->array];
      for (const SpectralTerm& part : synthesis->parts) {
        round = std::max(round, spectrum_ready[part.spectrum]);
      }
      round_at(round).syntheses.push_back(*synthesis);
    } else {
      const auto& analysis = std::get<Analysis>(transform);
      const std::size_t round = run_from(analysis.program, 0);
      round_at(round).analyses.push_back(analysis);
      spectrum_ready[analysis.spectrum] = round + 1;
    }
  }
  if (plan.values) {
    round_at(run_from(*plan.values, std::max<std::size_t>(schedule.rounds.size(), 1) - 1));
  }

  const auto transforms_in = [](const auto& steps) {
    return static_cast<std::size_t>(
        std::ranges::count_if(steps, [](const auto& step) { return !step.mean_only; }));
  };
  for (const Round& round : schedule.rounds) {
    schedule.traffic.inputs = std::max(schedule.traffic.inputs, transforms_in(round.syntheses));
    schedule.traffic.outputs = std::max(schedule.traffic.outputs, transforms_in(round.analyses));
  }
  return schedule;
}

}  // namespace phistep::detail::equations
