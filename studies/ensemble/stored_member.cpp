#include <phistep/studies/ensemble/stored_member.hpp>
#include <phistep/studies/files/binary.hpp>
#include <phistep/studies/simulation/stats.hpp>

#include <utility>

namespace phistep::studies {

Payload to_payload(const SimulationResult& result) {
  Encoder fields;
  fields.put(static_cast<std::uint64_t>(result.ending));
  fields.put(result.time);
  fields.put(result.error_estimate);
  fields.put(result.failure);
  fields.put(to_text(result.stats));
  fields.put(std::uint64_t{result.warnings.size()});
  for (const std::string& warning : result.warnings) fields.put(warning);
  fields.put(std::uint64_t{result.snapshots.size()});
  for (const auto& [time, modes] : result.snapshots) {
    fields.put(time);
    fields.put(modes);
  }
  fields.put(result.series.t);
  for (const TimeSeries::Column& column : result.series.columns) fields.put(column.values);
  Payload payload((fields.bytes().size() + sizeof(double) - 1) / sizeof(double));
  fields.bytes().copy(reinterpret_cast<char*>(payload.data()), fields.bytes().size());
  return payload;
}

SimulationResult to_member_result(const Payload& payload, const detail::Model& model) {
  Decoder fields(detail::bytes_of(std::span(payload)));
  SimulationResult result{.ending = static_cast<SimulationResult::Ending>(fields.count()),
                          .series = empty_series(model)};
  fields.get(result.time);
  fields.get(result.error_estimate);
  fields.get(result.failure);
  std::string stats;
  fields.get(stats);
  result.stats = Statistics::parse(stats);
  for (std::uint64_t left = fields.count(); left > 0; --left) {
    fields.get(result.warnings.emplace_back());
  }
  for (std::uint64_t left = fields.count(); left > 0; --left) {
    Snapshot& snapshot = result.snapshots.emplace_back();
    fields.get(snapshot.time);
    fields.get(snapshot.modes);
  }
  fields.get(result.series.t);
  for (TimeSeries::Column& column : result.series.columns) fields.get(column.values);
  return result;
}

}  // namespace phistep::studies
