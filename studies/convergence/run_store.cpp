#include <phistep/studies/convergence/run_store.hpp>
#include <phistep/studies/files/binary.hpp>

#include <utility>

namespace phistep::studies {

RunStore::RunStore(const std::filesystem::path& path) : journal_(path, "phistep runs 1") {
  journal_.truncate(journal_.read([&](std::string_view record) {
    Decoder fields(record);
    std::string key;
    fields.get(key);
    fields.get(runs_[key]);
  }));
}

Payload RunStore::take(const std::string& key) {
  auto found = runs_.extract(key);
  return found ? std::move(found.mapped()) : Payload{};
}

// Not synchronized with the disk: a record that a crash spoils fails its checksum and is run again.
void RunStore::add(const std::string& key, const Payload& run) {
  Encoder record;
  record.put(key);
  record.put(run);
  journal_.append(record.bytes());
}

}  // namespace phistep::studies
