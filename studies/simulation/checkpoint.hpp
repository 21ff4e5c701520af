#pragma once

#include <phistep/studies/files/binary.hpp>
#include <phistep/studies/files/journal.hpp>
#include <phistep/studies/settings.hpp>
#include <phistep/studies/simulation/saved_run.hpp>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace phistep::studies {

/// A solution for the output or for the plot alone, a row of the series, or a frame of the movie.
enum class SampleKind : std::uint64_t { snapshot = 0, frame = 1, series = 2, movie = 3 };

using SampleVisitor = std::function<void(SampleKind, double time, std::span<const Complex> modes)>;

/// A run on disk, with all the samples it has taken, so that its outputs can be written anew on
/// resuming. Samples beyond a megabyte move to a journal, so saving does not slow as they pile up.
/// docs/long-runs.md gives the format. All ranks make the same calls; the leader has the files.
class Checkpoint {
 public:
  /// Reads the file, if it exists. Throws InputError, and changes nothing, if it is not sound.
  Checkpoint(std::filesystem::path path, const detail::Ranks& ranks);

  static std::filesystem::path journal_path(const std::filesystem::path& path);

  /// Adds or changes settings that the run is saved with. Throws InputError if the file was saved
  /// with other values.
  void require_settings(std::span<const Setting> settings, detail::Spelling spell);
  /// Call it before resume().
  std::optional<SearchState> saved_search() const { return saved_ ? saved_->search : std::nullopt; }
  /// The stabilizer with which `auto` began the saved run, if there is one and it had the choice.
  std::optional<std::string> saved_choice() const;
  /// Says which part this rank holds of the solutions that are resumed, added and saved from now
  /// on.
  void set_share(const detail::Share& share) { share_ = share; }
  /// Hands `visit` the samples taken so far and returns the run, if one was saved. Call it once,
  /// before add() and save().
  std::optional<SavedRun> resume(const SampleVisitor& visit);

  void add(SampleKind kind, double time, std::span<const Complex> modes);
  void save(const SavedRun& run);
  /// Saves another run in place of this one and its samples.
  void start_afresh(const SavedRun& run);

  /// Throws InputError: "the checkpoint 'path' <fault>", and what to do.
  [[noreturn]] void refuse(const std::string& fault) const;

 private:
  const detail::Ranks& ranks() const { return share_.ranks; }
  /// Returns where the body is; empty if there is no file.
  detail::Stretch open();
  void decode(detail::Stretch body);
  void verify_journal();
  void visit_samples(const detail::File& file, detail::Stretch bytes,
                     const SampleVisitor& visit) const;
  void encode_body(Encoder& body, const SavedRun& run);

  std::filesystem::path path_;
  detail::Share share_;
  std::optional<Journal> journal_;
  std::vector<Setting> settings_;
  std::vector<Setting> saved_settings_;
  /// Until resume(): the run without its solutions, and where to find those and the samples.
  std::optional<SavedRun> saved_;
  detail::File file_;
  std::uint64_t version_ = 0;
  detail::Stretch run_bytes_;
  detail::Stretch recent_bytes_;
  std::vector<detail::Stretch> records_;

  std::uint64_t journal_size_ = 0;
  std::uint64_t journal_checksum_ = 0;
  /// The samples not yet in the journal.
  Encoder recent_;
};

}  // namespace phistep::studies
