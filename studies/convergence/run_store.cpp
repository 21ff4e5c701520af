#include <phistep/integrators/methods/identity.hpp>
#include <phistep/studies/convergence/run_store.hpp>
#include <phistep/studies/files/binary.hpp>

namespace phistep::studies {

namespace {

/// A key names its method, but runs of the same method under two names are the same.
std::string by_content(std::string key) {
  constexpr std::string_view label = "\n--method=";
  const std::size_t line = key.rfind(label);
  if (line == std::string::npos) return key;
  const std::size_t first = line + label.size();
  const std::size_t length = key.find('\n', first) - first;
  return key.replace(first, length, detail::content_of(key.substr(first, length)));
}

}  // namespace

RunStore::RunStore(const std::filesystem::path& path) : journal_(path, "phistep runs 1") {
  journal_.truncate(journal_.read([&](std::string_view record, std::uint64_t offset) {
    std::string key;
    Decoder(record).get(key);
    offsets_[by_content(key)] = offset;
  }));
}

Payload RunStore::take(const std::string& key) const {
  const auto found = offsets_.find(by_content(key));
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
