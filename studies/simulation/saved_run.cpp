#include <phistep/studies/simulation/saved_run.hpp>

namespace phistep::studies {

auto fields_of(Stored /*tag*/, Is<detail::RunState> auto& s) {
  return std::tie(s.steps, s.rejected_steps, s.evaluations, s.snapshots_taken, s.progress, s.rung,
                  s.longest_rung, s.restart_step, s.couplings, s.watch, s.memory);
}
auto fields_of(Stored /*tag*/, Is<Attempt> auto& s) {
  return std::tie(s.points, s.method.name, s.steps, s.step_size, s.tolerance);
}
auto fields_of(Stored /*tag*/, Is<SearchState> auto& s) {
  return std::tie(s.accuracy, s.attempt, s.best, s.best_excess, s.least_excess, s.last_grid_excess,
                  s.attempts, s.step_stalls, s.grid_stalls, s.obstacle, s.is_last);
}
auto fields_of(Stored /*tag*/, Is<detail::FieldSize> auto& s) {
  return std::tie(s.largest, s.variation, s.terms);
}
auto fields_of(Stored /*tag*/, Is<detail::Gap> auto& s) {
  return std::tie(s.time, s.difference, s.size, s.weight);
}
auto fields_of(Stored /*tag*/, Is<detail::Sample> auto& s) {
  return std::tie(s.time, s.state, s.common);
}
auto fields_of(Stored /*tag*/, Is<detail::CheckState> auto& s) {
  auto& companion = s.companion;
  auto& record = companion.record;
  return std::tie(s.schedule.next_step, s.schedule.next_progress, s.schedule.added_for_forcing,
                  record.gaps, record.exact_gaps, record.kept, record.evaluations, record.seconds,
                  companion.pending, companion.samples_seen, companion.following, companion.run);
}
auto fields_of(Stored /*tag*/, Is<detail::Verdict> auto& s) {
  return std::tie(s.error, s.final_error, s.variation_error, s.true_error, s.grid_excess, s.cause,
                  s.second_cause, s.spoiled_from, s.lost_from, s.limit, s.fault, s.evaluations,
                  s.seconds);
}

void encode_run(Encoder& encoder, const SavedRun& run, const detail::Share& share) {
  encoder.put_solutions = [&](const Vector& own) { put_shared(encoder, own, share); };
  encoder.put(run.state, run.stepping_seconds, run.search, run.check, run.verdict);
  if (run.search) encoder.put(run.search->attempt.companion_points);
  if (run.verdict) encoder.put(run.verdict->field, run.verdict->flaw.what, run.verdict->flaw.cure);
}

SavedRun decode_run(SharedDecoder& decoder, std::uint64_t version,
                    const std::optional<detail::Share>& share) {
  decoder.get_solutions = [&decoder, share](Vector& own) {
    if (share) {
      own = decoder.get_shared(*share);
    } else {
      decoder.skip(decoder.count(), sizeof(Complex));
    }
  };
  SavedRun run;
  decoder.get(run.state, run.stepping_seconds);
  if (version >= 2) decoder.get(run.search, run.check, run.verdict);
  if (version < 3) return run;
  if (run.search) decoder.get(run.search->attempt.companion_points);
  if (run.verdict) decoder.get(run.verdict->field, run.verdict->flaw.what, run.verdict->flaw.cure);
  return run;
}

}  // namespace phistep::studies
