#pragma once

#include <phistep/integrators/checking/checked_run.hpp>
#include <phistep/studies/files/shared_fields.hpp>
#include <phistep/studies/simulation/search.hpp>

#include <cstdint>
#include <optional>

namespace phistep::studies {

/// What a checkpoint holds of a simulation. docs/long-runs.md gives the format.
struct SavedRun {
  detail::RunState state;
  /// Summed over the processes that have worked on the run.
  double stepping_seconds = 0;
  /// Version 1 has none of these.
  std::optional<SearchState> search{};
  std::optional<detail::CheckState> check{};
  /// Once the check is over, in place of its state.
  std::optional<detail::Verdict> verdict{};
};

void encode_run(Encoder& encoder, const SavedRun& run, const detail::Share& share);
/// Without a share, it passes over the solutions. Throws std::out_of_range if the bytes end too
/// soon.
SavedRun decode_run(SharedDecoder& decoder, std::uint64_t version,
                    const std::optional<detail::Share>& share);

}  // namespace phistep::studies
