#include <phistep/problems/detail/file/document.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cmath>
#include <tuple>

namespace phistep::detail::file {
namespace {

constexpr std::size_t max_table_entries = 256;

const std::vector<std::string>& known_keys() {
  static const std::vector<std::string> keys{
      "equation", "initial",   "domain", "points",      "time",       "dealias",   "steps",
      "method",   "stabilize", "exact",  "description", "parameters", "invariants"};
  return keys;
}

bool is_known_key(std::string_view key) {
  return std::find(known_keys().begin(), known_keys().end(), key) != known_keys().end();
}

Location start_of(const toml::source_region& region) {
  return {region.begin.line, region.begin.column};
}

toml::table parse_toml(const Source& source) {
  try {
    return toml::parse(source.toml());
  } catch (const toml::parse_error& error) {
    std::string cause(error.description());
    std::replace_if(
        cause.begin(), cause.end(), [](unsigned char byte) { return byte < ' '; }, '?');
    const bool about_key = cause.find("redefine") != std::string::npos ||
                           cause.find("expected '='") != std::string::npos ||
                           cause.find("table header") != std::string::npos;
    source.fail(start_of(error.source()),
                fmt::format("not valid TOML ({}){}", cause,
                            about_key ? "" : "; formulas and words go in quotes, as in \"2*pi\""));
  }
}

class DocumentReader {
 public:
  explicit DocumentReader(const Source& source) : source_(source), root_(parse_toml(source)) {}

  Document read() const {
    for (const auto& [key, value] : root_) {
      if (!is_known_key(key)) refuse_key(key, value);
    }
    Document document;
    document.parameters = table("parameters");
    document.invariants = table("invariants");
    document.equation = entry(required("equation", R"("u_t = -u*u_x - u_xxx")"), "equation");
    document.exact = optional("exact");
    if (!document.exact) required("initial", R"x("cos(x)")x");
    document.initial = optional("initial");
    document.domain = domain();
    document.points = points(document.domain.size());
    document.time = interval(required("time", "[0, 1]"), "time must be [start, end]");
    document.description = optional("description");
    document.dealias = optional("dealias");
    document.steps = optional("steps");
    document.method = optional("method");
    document.stabilize = optional("stabilize");
    return document;
  }

 private:
  [[noreturn]] void refuse_key(const toml::key& key, const toml::node& value) const {
    std::string cause = unknown_name("key", key.str(), known_keys());
    if (value.is_number() && (key.str().size() <= 2 || !cause.ends_with('?'))) {
      cause = fmt::format("unknown key {}; {}", quote(key.str()),
                          key.str() == "dt" ? "give the number of 'steps' instead"
                                            : "a parameter goes below the line [parameters]");
    }
    source_.fail(start_of(key.source()), cause);
  }

  const toml::node& required(std::string_view key, std::string_view example) const {
    if (const toml::node* node = root_.get(key)) return *node;
    source_.fail({}, fmt::format("the key '{0}' is missing, as in {0} = {1}", key, example));
  }

  std::optional<Entry> optional(std::string_view key) const {
    if (const toml::node* node = root_.get(key)) return entry(*node, key);
    return std::nullopt;
  }

  Entry entry(const toml::node& node, std::string_view what) const {
    const Location where = start_of(node.source());
    if (const auto* text = node.as_string()) return {text->get(), where};
    if (const auto* whole = node.as_integer()) return {fmt::format("{}", whole->get()), where};
    const auto* real = node.as_floating_point();
    if (real == nullptr) {
      source_.fail(where, fmt::format("{} must be a number or text in quotes", what));
    }
    if (!std::isfinite(real->get())) source_.fail(where, fmt::format("{} must be finite", what));
    return {fmt::format("{}", real->get()), where};
  }

  Interval interval(const toml::node& node, std::string_view shape) const {
    const toml::array* ends = node.as_array();
    if (ends == nullptr || ends->size() != 2) source_.fail(start_of(node.source()), shape);
    return {entry((*ends)[0], "the start of an interval"),
            entry((*ends)[1], "the end of an interval")};
  }

  std::vector<Interval> domain() const {
    constexpr std::string_view shape =
        "domain must be [lower, upper], or [[lower, upper], [lower, upper]] in two dimensions";
    const toml::node& node = required("domain", R"([0, "2*pi"])");
    const toml::array* axes = node.as_array();
    if (axes == nullptr || axes->empty() || axes->size() > 2 || !axes->front().is_array()) {
      return {interval(node, shape)};
    }
    std::vector<Interval> intervals;
    for (const toml::node& axis : *axes) intervals.push_back(interval(axis, shape));
    return intervals;
  }

  std::vector<Entry> points(std::size_t dimensions) const {
    if (!root_.contains("points")) return {};
    const toml::node& node = *root_.get("points");
    const toml::array* counts = node.as_array();
    if (counts != nullptr && counts->size() != dimensions) {
      source_.fail(start_of(node.source()),
                   fmt::format("points has {} entries, but the domain is {}-dimensional",
                               counts->size(), dimensions));
    }
    std::vector<Entry> entries;
    for (std::size_t axis = 0; axis < dimensions; ++axis) {
      entries.push_back(entry(counts != nullptr ? (*counts)[axis] : node, "points"));
    }
    return entries;
  }

  std::vector<NamedEntry> table(std::string_view name) const {
    const toml::node* node = root_.get(name);
    if (node == nullptr) return {};
    if (!node->is_table() || node->as_table()->size() > max_table_entries) {
      source_.fail(start_of(node->source()),
                   fmt::format("write [{}] on a line of its own, and up to {} entries below it",
                               name, max_table_entries));
    }
    std::vector<NamedEntry> entries;
    for (const auto& [key, value] : *node->as_table()) {
      const Location where = start_of(key.source());
      if (is_known_key(key)) {
        source_.fail(where, fmt::format("'{}' must come before the line [{}]", key.str(), name));
      }
      entries.push_back({{std::string(key.str()), where}, entry(value, quote(key.str()))});
    }
    std::sort(entries.begin(), entries.end(), [](const NamedEntry& a, const NamedEntry& b) {
      return std::tie(a.name.where.line, a.name.where.column) <
             std::tie(b.name.where.line, b.name.where.column);
    });
    return entries;
  }

  const Source& source_;
  toml::table root_;
};

}  // namespace

Document read_document(const Source& source) {
  return DocumentReader(source).read();
}

}  // namespace phistep::detail::file
