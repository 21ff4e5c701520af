#pragma once

#include <phistep/studies/files/journal.hpp>
#include <phistep/studies/parallel/executor.hpp>

#include <filesystem>
#include <map>
#include <string>

namespace phistep::studies {

/// Finished runs on disk, each under a key that says exactly what was run.
/// docs/long-runs.md gives the format.
class RunStore {
 public:
  /// Reads the file, if it exists, and drops a record that a kill has cut short.
  explicit RunStore(const std::filesystem::path& path);

  /// A run that the file held when it was opened; empty if there was none.
  Payload take(const std::string& key) const;
  void add(const std::string& key, const Payload& run);
  /// The file goes when the store is closed.
  void discard() { journal_.truncate(0); }

 private:
  Journal journal_;
  /// Where each run is in the file. Runs are read on demand, as a large sweep would not fit in
  /// memory.
  std::map<std::string, std::uint64_t> offsets_;
};

}  // namespace phistep::studies
