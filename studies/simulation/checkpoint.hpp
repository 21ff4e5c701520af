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
/// docs/long-runs.md gives the format.
class Checkpoint {
 public:
  /// Reads the file, if it exists. Throws InputError, and changes nothing, if it is not sound.
  explicit Checkpoint(std::filesystem::path path);

  static std::filesystem::path journal_path(const std::filesystem::path& path);

  /// Adds to what the run is saved with, or changes it. Throws InputError if the file was saved
  /// with other values.
  void require_settings(std::span<const Setting> settings);
  /// Before resume().
  std::optional<SearchState> saved_search() const { return saved_ ? saved_->search : std::nullopt; }
  /// The stabilizer with which `auto` began the saved run, if there is one and it had the choice.
  std::optional<std::string> saved_choice() const;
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
  std::string read_body(const detail::File& file) const;
  void decode(std::string_view body);
  void verify_journal() const;

  std::filesystem::path path_;
  Journal journal_;
  std::vector<Setting> settings_;
  std::vector<Setting> saved_settings_;
  std::optional<SavedRun> saved_;
  std::uint64_t journal_size_ = 0;
  std::uint64_t journal_checksum_ = 0;
  /// The samples not yet in the journal.
  Encoder recent_;
};

}  // namespace phistep::studies
