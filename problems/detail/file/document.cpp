#include <phistep/problems/detail/file/document.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

// toml++ asserts, or with NDEBUG assumes, that a key is well formed before it checks. Where it is
// header-only, a header such as [|a] would abort or be undefined unless both are turned off.
#pragma push_macro("NDEBUG")
#undef NDEBUG
#define TOML_ASSERT(condition) static_assert(true)
#include <toml++/toml.h>
#pragma pop_macro("NDEBUG")

#include <algorithm>
#include <cmath>
#include <tuple>

namespace phistep::detail::file {
namespace {

constexpr std::size_t max_table_entries = 256;

/// Below a table's heading, one of the first thirteen is taken to be misplaced. The others must
/// stay free to name a parameter, as they have in files that users keep.
constexpr std::ptrdiff_t reserved_keys = 13;

const std::vector<std::string>& known_keys() {
  static const std::vector<std::string> keys{
      "equation",     "initial",   "domain", "points",      "time",       "dealias",    "steps",
      "method",       "stabilize", "exact",  "description", "parameters", "invariants", "operators",
      "coefficients", "complex",   "seed",   "diagnostics", "output"};
  return keys;
}

bool is_known_key(std::string_view key) {
  return std::find(known_keys().begin(), known_keys().end(), key) != known_keys().end();
}

bool is_reserved_key(std::string_view key) {
  return std::count(known_keys().begin(), known_keys().begin() + reserved_keys, key) > 0;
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
    document.diagnostics = table("diagnostics");
    document.derived_fields = table("output");
    document.operators = table("operators");
    document.coefficients = table("coefficients");
    document.exact = by_field("exact");
    document.initial = by_field("initial");
    document.equations = list(required("equation", R"("u_t = -u*u_x - u_xxx")"), "equation");
    if (document.exact.empty()) required("initial", R"x("cos(x)")x");
    if (const toml::node* node = root_.get("complex")) {
      document.complex_fields = list(*node, "complex");
    }
    document.seed = optional("seed");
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

  /// One text, or several in brackets.
  std::vector<Entry> list(const toml::node& node, std::string_view key) const {
    const toml::array* items = node.as_array();
    if (items == nullptr) return {entry(node, key)};
    if (items->empty()) {
      source_.fail(start_of(node.source()), fmt::format("the list '{}' is empty", key));
    }
    std::vector<Entry> entries;
    for (const toml::node& item : *items) entries.push_back(entry(item, key));
    return entries;
  }

  std::vector<NamedEntry> by_field(std::string_view key) const {
    const toml::node* node = root_.get(key);
    if (node == nullptr) return {};
    if (node->is_array() || (node->is_table() && node->as_table()->empty())) {
      source_.fail(start_of(node->source()),
                   fmt::format("give '{0}' as one text, or write [{0}] and below it a line such as "
                               "u = \"cos(x)\" for each field",
                               key));
    }
    if (!node->is_table()) return {{{}, entry(*node, key)}};
    std::vector<NamedEntry> entries = table(key);
    for (const NamedEntry& one : entries) {
      if (one.name.text.empty()) source_.fail(one.name.where, "a field needs a name");
    }
    return entries;
  }

  Interval interval(const toml::node& node, std::string_view shape) const {
    const toml::array* ends = node.as_array();
    if (ends == nullptr || ends->size() != 2) source_.fail(start_of(node.source()), shape);
    return {entry((*ends)[0], "the start of an interval"),
            entry((*ends)[1], "the end of an interval")};
  }

  std::vector<Interval> domain() const {
    constexpr std::string_view shape =
        "domain must be [lower, upper], or [[lower, upper], [lower, upper]] in two dimensions, and "
        "so in three";
    const toml::node& node = required("domain", R"([0, "2*pi"])");
    const toml::array* axes = node.as_array();
    if (axes == nullptr || axes->empty() || axes->size() > 3 || !axes->front().is_array()) {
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
      if (is_reserved_key(key)) {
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

Document with_initial(Document document, const std::map<std::string, std::string>& initial) {
  if (initial.empty()) return document;
  std::vector<NamedEntry> entries;
  entries.reserve(initial.size());
  for (const auto& [name, value] : initial) entries.push_back({{name, {}}, {value, {}}});
  // The first entry for a field is the one that counts.
  for (const NamedEntry& own : document.initial.empty() ? document.exact : document.initial) {
    if (!initial.contains("")) entries.push_back(own);
  }
  document.initial = std::move(entries);
  document.exact.clear();
  return document;
}

}  // namespace phistep::detail::file
