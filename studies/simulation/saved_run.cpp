#include <phistep/studies/simulation/saved_run.hpp>

#include <concepts>
#include <tuple>

namespace phistep::studies {
namespace {

template <class T, class Type>
concept Is = std::same_as<std::remove_const_t<T>, Type>;

// The one list of each part's fields, for writing and for reading.

auto fields_of(Is<detail::RunState> auto& s) {
  return std::tie(s.steps, s.rejected_steps, s.evaluations, s.snapshots_taken, s.progress, s.rung,
                  s.longest_rung, s.restart_step, s.couplings, s.watch, s.memory);
}
auto fields_of(Is<Attempt> auto& s) {
  return std::tie(s.points, s.method.name, s.steps, s.step_size, s.tolerance);
}
auto fields_of(Is<SearchState> auto& s) {
  return std::tie(s.accuracy, s.attempt, s.best, s.best_excess, s.least_excess, s.last_grid_excess,
                  s.attempts, s.step_stalls, s.grid_stalls, s.obstacle, s.is_last);
}
auto fields_of(Is<detail::FieldSize> auto& s) {
  return std::tie(s.largest, s.variation, s.noise_source);
}
auto fields_of(Is<detail::Gap> auto& s) {
  return std::tie(s.time, s.difference, s.size, s.weight);
}
auto fields_of(Is<detail::Sample> auto& s) {
  return std::tie(s.time, s.state, s.common);
}
auto fields_of(Is<detail::CheckState> auto& s) {
  auto& companion = s.companion;
  auto& record = companion.record;
  return std::tie(s.schedule.next_step, s.schedule.next_progress, s.schedule.added_for_forcing,
                  record.gaps, record.exact_gaps, record.kept, record.evaluations, record.seconds,
                  companion.pending, companion.samples_seen, companion.following, companion.run);
}
auto fields_of(Is<detail::Verdict> auto& s) {
  return std::tie(s.error, s.final_error, s.variation_error, s.true_error, s.grid_excess, s.cause,
                  s.second_cause, s.spoiled_from, s.lost_from, s.limit, s.fault, s.evaluations,
                  s.seconds);
}

template <class T>
concept HasFields = requires(T& part) {
  fields_of(part);
};

struct Writer {
  Encoder& encoder;
  const detail::Share& share;

  template <class T>
  void operator()(const T& value) const {
    if constexpr (HasFields<T>) {
      std::apply([&](const auto&... field) { ((*this)(field), ...); }, fields_of(value));
    } else {
      encoder.put(value);
    }
  }
  template <HasFields T>
  void operator()(const std::vector<T>& list) const {
    encoder.put(std::uint64_t{list.size()});
    for (const T& item : list) (*this)(item);
  }
  /// As a list of none or one.
  template <class T>
  void operator()(const std::optional<T>& value) const {
    encoder.put(std::uint64_t{value.has_value()});
    if (value) (*this)(*value);
  }
  void operator()(const Vector& solutions) const { put_shared(encoder, solutions, share); }
  void operator()(detail::Cause cause) const { encoder.put(static_cast<std::uint64_t>(cause)); }
};

struct Reader {
  SharedDecoder& decoder;
  const std::optional<detail::Share>& share;

  template <class T>
  void operator()(T& value) const {
    if constexpr (HasFields<T>) {
      std::apply([&](auto&... field) { ((*this)(field), ...); }, fields_of(value));
    } else {
      decoder.get(value);
    }
  }
  template <HasFields T>
  void operator()(std::vector<T>& list) const {
    for (std::uint64_t left = decoder.count(); left > 0; --left) (*this)(list.emplace_back());
  }
  template <class T>
  void operator()(std::optional<T>& value) const {
    if (decoder.count() != 0) (*this)(value.emplace());
  }
  void operator()(Vector& solutions) const {
    if (share) {
      solutions = decoder.get_shared(*share);
    } else {
      decoder.skip(decoder.count(), sizeof(Complex));
    }
  }
  void operator()(detail::Cause& cause) const {
    cause = static_cast<detail::Cause>(decoder.count());
  }
};

template <class Saved, class Visit>
void for_each_part(Saved& run, std::uint64_t version, const Visit& visit) {
  visit(run.state);
  visit(run.stepping_seconds);
  if (version < 2) return;
  visit(run.search);
  visit(run.check);
  visit(run.verdict);
}

}  // namespace

void encode_run(Encoder& encoder, const SavedRun& run, const detail::Share& share) {
  for_each_part(run, UINT64_MAX, Writer{encoder, share});
}

SavedRun decode_run(SharedDecoder& decoder, std::uint64_t version,
                    const std::optional<detail::Share>& share) {
  SavedRun run;
  for_each_part(run, version, Reader{decoder, share});
  return run;
}

}  // namespace phistep::studies
