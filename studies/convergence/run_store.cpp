#include <phistep/studies/convergence/run_store.hpp>
#include <phistep/studies/files/binary.hpp>

namespace phistep::studies {

RunStore::RunStore(const std::filesystem::path& path) : journal_(path, "phistep runs 1") {
  journal_.truncate(journal_.read([&](std::string_view record, std::uint64_t offset) {
    std::string key;
    Decoder(record).get(key);
    offsets_[key] = offset;
  }));
}

Payload RunStore::take(const std::string& key) const {
  const auto found = offsets_.find(key);
  if (found == offsets_.end()) return {};
  const std::string record = journal_.record_at(found->second);
  Decoder fields(record);
  std::string same_key;
  fields.get(same_key);
  Payload run;
  fields.get(run);
  return run;
}

// Not synchronized with the disk: a record that a crash spoils fails its checksum and is run again.
void RunStore::add(const std::string& key, const Payload& run) {
  Encoder record;
  record.put(key);
  record.put(run);
  journal_.append(record.bytes());
}

}  // namespace phistep::studies
