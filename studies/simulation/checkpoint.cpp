#include <phistep/integrators/methods/identity.hpp>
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
constexpr std::uint64_t checkpoint_version = 3;
/// The magic line, then the checksum and the length of the body. Every version begins so.
constexpr std::size_t checkpoint_header_size = checkpoint_magic.size() + 16;
constexpr std::size_t most_recent_bytes = std::size_t{1} << 20;

/// The other kinds are the same on all ranks.
bool is_solution(SampleKind kind) {
  return kind == SampleKind::snapshot || kind == SampleKind::frame;
}

/// For a rank that only sends its parts to the leader.
Encoder discarding_encoder() {
  return Encoder([](std::string_view /*bytes*/) {});
}

std::optional<std::string> difference(std::span<const Setting> saved, const Setting& now,
                                      detail::Spelling spell) {
  const auto then = std::find_if(saved.begin(), saved.end(),
                                 [&](const Setting& setting) { return setting.name == now.name; });
  if (then == saved.end()) return spell(now.name) + " was not given";
  if (then->value == now.value) return {};
  if (now.name == "--method" && detail::content_of(then->value) == detail::content_of(now.value)) {
    return {};
  }
  if (now.name == "--method" &&
      (then->value.starts_with("scheme ") || now.value.starts_with("scheme "))) {
    return spell(now.name) + " was a method with other coefficients";
  }
  if (now.name == "problem") return "the problem has changed";
  return fmt::format("{} was {} and is now {}", spell(now.name), detail::quote(then->value),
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

Checkpoint::Checkpoint(std::filesystem::path path, const detail::Ranks& ranks)
    : path_(std::move(path)), share_{ranks} {
  detail::Stretch body;
  ranks.on_leader([&] { body = open(); });
  body = ranks.from_leader(body);
  if (body.first == 0) return;
  try {
    decode(body);
  } catch (const std::out_of_range&) {
    refuse("is damaged: a field is cut short");
  }
  ranks.on_leader([&] { verify_journal(); });
  records_ = ranks.concatenate(std::move(records_));
}

void Checkpoint::refuse(const std::string& fault) const {
  throw InputError(
      fmt::format("the checkpoint {} {}; it is left untouched: name another file to start afresh",
                  detail::quote_path(path_), fault));
}

detail::Stretch Checkpoint::open() {
  journal_.emplace(journal_path(checked_place(path_)), "phistep snapshots 1");
  const int descriptor = ::open(path_.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0 && errno != ENOENT) detail::throw_file_error("read", path_);
  if (descriptor < 0) return {};
  file_ = detail::File(descriptor, path_);
  const std::string header = file_.read(0, checkpoint_header_size);
  if (!checkpoint_magic.starts_with(header.substr(0, checkpoint_magic.size()))) {
    refuse("is damaged, or is not a phistep checkpoint");
  }
  if (header.size() < checkpoint_header_size) refuse("is truncated");
  Decoder fields(std::string_view(header).substr(checkpoint_magic.size()));
  const std::uint64_t expected_checksum = fields.count();
  const std::uint64_t length = fields.count();
  const std::uint64_t found = file_.size() - checkpoint_header_size;
  if (found < length) refuse("is truncated");
  if (found > length) refuse("is damaged: it is longer than it says");
  if (checksum(file_, checkpoint_header_size, length) != expected_checksum) {
    refuse("is damaged: its checksum is wrong");
  }
  return {checkpoint_header_size, length};
}

void Checkpoint::decode(detail::Stretch body) {
  SharedDecoder fields(file_, body, ranks());
  version_ = fields.count();
  if (version_ < 1 || version_ > checkpoint_version) {
    refuse(fmt::format("has format version {}, and this phistep reads up to version {}", version_,
                       checkpoint_version));
  }
  fields.get(saved_settings_);
  // Which of its modes a rank holds is known only from the grid of the saved attempt.
  run_bytes_ = {fields.position(), body.end() - fields.position()};
  saved_ = decode_run(fields, version_, std::nullopt);
  fields.get(journal_size_, journal_checksum_, recent_bytes_.count);
  recent_bytes_.first = fields.skip(recent_bytes_.count, 1);
}

void Checkpoint::verify_journal() {
  const Journal& journal = journal_.value();
  const std::uint64_t end =
      journal.scan([&](detail::Stretch record) { records_.push_back(record); }, journal_size_);
  std::uint32_t found = 0;
  for (const auto [first, count] : records_) found = checksum(journal.file(), first, count, found);
  if (end == journal_size_ && found == journal_checksum_) return;
  const char* const fault = journal.size() < journal_size_ ? "missing or truncated" : "damaged";
  refuse(fmt::format("needs the snapshots in {}, which is {}", detail::quote_path(journal.path()),
                     fault));
}

void Checkpoint::require_settings(std::span<const Setting> settings, detail::Spelling spell) {
  for (const Setting& setting : settings) {
    std::erase_if(settings_, [&](const Setting& held) { return held.name == setting.name; });
    settings_.push_back(setting);
  }
  if (!saved_) return;
  std::vector<std::string> differences;
  for (const Setting& setting : settings) {
    if (auto found = difference(saved_settings_, setting, spell)) differences.push_back(*found);
  }
  if (differences.empty()) return;
  refuse(fmt::format("is from other settings ({})", fmt::join(differences, ", ")));
}

std::optional<std::string> Checkpoint::saved_choice() const {
  const auto setting = std::ranges::find(saved_settings_, "--stabilize", &Setting::name);
  if (!saved_ || saved_->state.couplings.empty() || setting == saved_settings_.end()) return {};
  return setting->value;
}

void Checkpoint::visit_samples(const detail::File& file, detail::Stretch bytes,
                               const SampleVisitor& visit) const {
  for (SharedDecoder fields(file, bytes, ranks()); !fields.at_end();) {
    SampleKind kind{};
    double time = 0;
    fields.get(kind, time);
    Vector numbers;
    if (is_solution(kind)) {
      numbers = fields.get_shared(share_);
    } else {
      fields.get(numbers);
    }
    visit(kind, time, numbers);
  }
}

std::optional<SavedRun> Checkpoint::resume(const SampleVisitor& visit) {
  try {
    for (const detail::Stretch record : std::exchange(records_, {})) {
      visit_samples(journal_ ? journal_->file() : file_, record, visit);
    }
    visit_samples(file_, recent_bytes_, visit);
    SharedDecoder fields(file_, run_bytes_, ranks());
    if (saved_) saved_ = decode_run(fields, version_, share_);
  } catch (const std::out_of_range& error) {
    refuse(fmt::format("is damaged: {}", error.what()));
  }
  if (file_.is_open()) recent_.bytes() = file_.read(recent_bytes_.first, recent_bytes_.count);
  file_ = detail::File();
  // What a killed process added after its last save will be computed again.
  if (journal_) journal_->truncate(journal_size_);
  return std::exchange(saved_, std::nullopt);
}

void Checkpoint::add(SampleKind kind, double time, std::span<const Complex> modes) {
  const auto encode = [&](Encoder& fields) {
    fields.put(kind, time);
    is_solution(kind) ? put_shared(fields, modes, share_) : void(fields.put(modes));
  };
  if (!journal_) {
    Encoder nowhere = discarding_encoder();
    return encode(nowhere);
  }
  const std::size_t count = is_solution(kind) ? share_.whole_size(modes.size()) : modes.size();
  if (recent_.bytes().size() + count * sizeof(Complex) < most_recent_bytes) return encode(recent_);
  journal_->append_pieces([&](const ByteSink& sink) {
    Encoder record([&](std::string_view bytes) {
      sink(bytes);
      journal_checksum_ = checksum(bytes, static_cast<std::uint32_t>(journal_checksum_));
    });
    record.put_bytes(std::exchange(recent_.bytes(), {}));
    encode(record);
    record.flush();
  });
  journal_size_ = journal_->size();
}

void Checkpoint::start_afresh(const SavedRun& run) {
  recent_.bytes().clear();
  journal_size_ = journal_checksum_ = 0;
  // The old checkpoint counts on the journal until the new one has replaced it.
  save(run);
  if (journal_) journal_->truncate(0);
}

void Checkpoint::encode_body(Encoder& body, const SavedRun& run) {
  body.put(checkpoint_version, settings_);
  encode_run(body, run, share_);
  body.put(journal_size_, journal_checksum_, recent_.bytes()).flush();
}

void Checkpoint::save(const SavedRun& run) {
  if (!journal_) {
    Encoder nowhere = discarding_encoder();
    return encode_body(nowhere, run);
  }
  // The journal must reach the disk before the checkpoint that counts on it.
  if (journal_size_ > 0) journal_->sync();
  detail::AtomicFile output(path_);
  std::uint64_t length = 0;
  std::uint32_t sum = 0;
  Encoder body([&](std::string_view bytes) {
    output.file().write(checkpoint_header_size + length, bytes);
    length += bytes.size();
    sum = checksum(bytes, sum);
  });
  encode_body(body, run);

  output.file().write(
      0, std::string(checkpoint_magic) + Encoder().put(std::uint64_t{sum}, length).bytes());
  output.commit();
}

}  // namespace phistep::studies
