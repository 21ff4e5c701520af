#include <phistep/studies/files/checksum.hpp>
#include <phistep/studies/simulation/checkpoint.hpp>
#include <phistep/support/files/atomic_file.hpp>
#include <phistep/support/text.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

namespace phistep::studies {
namespace {

constexpr std::string_view checkpoint_magic = "phistep checkpoint\n";
constexpr std::uint64_t checkpoint_version = 2;
/// The magic line, then the checksum and the length of the body. Every version begins so.
constexpr std::size_t checkpoint_header_size = checkpoint_magic.size() + 16;
constexpr std::size_t most_recent_bytes = std::size_t{1} << 20;

void visit_samples(std::string_view bytes, const SampleVisitor& visit) {
  double time = 0;
  Vector modes;
  for (Decoder fields(bytes); !fields.at_end();) {
    const auto kind = static_cast<SampleKind>(fields.count());
    fields.get(time);
    fields.get(modes);
    visit(kind, time, modes);
  }
}

std::optional<std::string> difference(std::span<const Setting> saved, const Setting& now) {
  const auto then = std::find_if(saved.begin(), saved.end(),
                                 [&](const Setting& setting) { return setting.name == now.name; });
  if (then == saved.end()) return now.name + " was not given";
  if (then->value == now.value) return {};
  if (now.name == "problem") return "the problem has changed";
  return fmt::format("{} was {} and is now {}", now.name, detail::quote(then->value),
                     detail::quote(now.value));
}

const std::filesystem::path& checked_place(const std::filesystem::path& path) {
  if (detail::is_stream(path)) {
    throw InputError("the checkpoint " + detail::quote_path(path) + " must be a regular file");
  }
  detail::require_writable(path);
  return path;
}

}  // namespace

std::filesystem::path Checkpoint::journal_path(const std::filesystem::path& path) {
  return detail::follow_links(path) += ".snapshots";
}

Checkpoint::Checkpoint(std::filesystem::path path)
    : path_(std::move(path)), journal_(journal_path(checked_place(path_)), "phistep snapshots 1") {
  const int descriptor = ::open(path_.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) {
    if (errno != ENOENT) detail::throw_file_error("read", path_);
    return;
  }
  try {
    decode(read_body(detail::File(descriptor, path_)));
  } catch (const std::out_of_range&) {
    refuse("is damaged: a field is cut short");
  }
  verify_journal();
}

void Checkpoint::refuse(const std::string& fault) const {
  throw InputError(
      fmt::format("the checkpoint {} {}; it is left untouched: name another file to start afresh",
                  detail::quote_path(path_), fault));
}

std::string Checkpoint::read_body(const detail::File& file) const {
  const std::string header = file.read(0, checkpoint_header_size);
  if (!checkpoint_magic.starts_with(header.substr(0, checkpoint_magic.size()))) {
    refuse("is damaged, or is not a phistep checkpoint");
  }
  if (header.size() < checkpoint_header_size) refuse("is truncated");
  Decoder fields(std::string_view(header).substr(checkpoint_magic.size()));
  const std::uint64_t expected_checksum = fields.count();
  const std::uint64_t length = fields.count();
  const std::uint64_t found = file.size() - checkpoint_header_size;
  if (found < length) refuse("is truncated");
  if (found > length) refuse("is damaged: it is longer than it says");
  std::string body = file.read(checkpoint_header_size, length);
  if (checksum(body) != expected_checksum) refuse("is damaged: its checksum is wrong");
  return body;
}

void Checkpoint::decode(std::string_view body) {
  Decoder fields(body);
  const std::uint64_t version = fields.count();
  if (version < 1 || version > checkpoint_version) {
    refuse(fmt::format("has format version {}, and this phistep reads up to version {}", version,
                       checkpoint_version));
  }
  for (std::uint64_t left = fields.count(); left > 0; --left) {
    Setting& setting = saved_settings_.emplace_back();
    fields.get(setting.name);
    fields.get(setting.value);
  }
  saved_ = decode_run(fields, version);
  fields.get(journal_size_);
  fields.get(journal_checksum_);
  fields.get(recent_.bytes());
}

void Checkpoint::verify_journal() const {
  std::uint32_t found = 0;
  const std::uint64_t end = journal_.read(
      [&](std::string_view record, std::uint64_t /*offset*/) { found = checksum(record, found); },
      journal_size_);
  if (end == journal_size_ && found == journal_checksum_) return;
  const char* const fault = journal_.size() < journal_size_ ? "missing or truncated" : "damaged";
  refuse(fmt::format("needs the snapshots in {}, which is {}", detail::quote_path(journal_.path()),
                     fault));
}

void Checkpoint::require_settings(std::span<const Setting> settings) {
  for (const Setting& setting : settings) {
    std::erase_if(settings_, [&](const Setting& held) { return held.name == setting.name; });
    settings_.push_back(setting);
  }
  if (!saved_) return;
  std::vector<std::string> differences;
  for (const Setting& setting : settings) {
    if (auto found = difference(saved_settings_, setting)) differences.push_back(*found);
  }
  if (differences.empty()) return;
  refuse(fmt::format("is from other settings ({})", fmt::join(differences, ", ")));
}

std::optional<std::string> Checkpoint::saved_choice() const {
  const auto setting = std::ranges::find(saved_settings_, "--stabilize", &Setting::name);
  if (!saved_ || saved_->state.couplings.empty() || setting == saved_settings_.end()) return {};
  return setting->value;
}

std::optional<SavedRun> Checkpoint::resume(const SampleVisitor& visit) {
  journal_.read(
      [&](std::string_view record, std::uint64_t /*offset*/) { visit_samples(record, visit); },
      journal_size_);
  visit_samples(recent_.bytes(), visit);
  // What a killed process added after its last save will be computed again.
  journal_.truncate(journal_size_);
  return std::exchange(saved_, std::nullopt);
}

void Checkpoint::add(SampleKind kind, double time, std::span<const Complex> modes) {
  recent_.put(static_cast<std::uint64_t>(kind));
  recent_.put(time);
  recent_.put(modes);
  if (recent_.bytes().size() <= most_recent_bytes) return;
  journal_.append(recent_.bytes());
  journal_size_ = journal_.size();
  journal_checksum_ = checksum(recent_.bytes(), static_cast<std::uint32_t>(journal_checksum_));
  recent_.bytes().clear();
}

void Checkpoint::start_afresh(const SavedRun& run) {
  recent_.bytes().clear();
  journal_size_ = journal_checksum_ = 0;
  // The old checkpoint counts on the journal until the new one has replaced it.
  save(run);
  journal_.truncate(0);
}

void Checkpoint::save(const SavedRun& run) {
  Encoder body;
  body.put(checkpoint_version);
  body.put(std::uint64_t{settings_.size()});
  for (const Setting& setting : settings_) {
    body.put(setting.name);
    body.put(setting.value);
  }
  encode_run(body, run);
  body.put(journal_size_);
  body.put(journal_checksum_);
  body.put(recent_.bytes());

  Encoder header;
  header.bytes() = checkpoint_magic;
  header.put(std::uint64_t{checksum(body.bytes())});
  header.put(std::uint64_t{body.bytes().size()});

  // The journal must reach the disk before the checkpoint that counts on it.
  if (journal_size_ > 0) journal_.sync();
  detail::AtomicFile output(path_);
  output.file().write(header.bytes());
  output.file().write(body.bytes());
  output.commit();
}

}  // namespace phistep::studies
