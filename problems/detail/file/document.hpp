#pragma once

#include <phistep/problems/detail/file/source.hpp>

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace phistep::detail::file {

/// A string, or a number written as one.
struct Entry {
  std::string text;
  Location where;
};

struct NamedEntry {
  Entry name;
  Entry value;
};

using Interval = std::array<Entry, 2>;

/// What a problem file says, with its shape checked and its formulas still unread.
struct Document {
  std::vector<Entry> equations;
  std::vector<Interval> domain;
  /// One for each axis, or none.
  std::vector<Entry> points;
  Interval time;
  /// By field, or one without a name. `initial` is empty only if `exact` is not.
  std::vector<NamedEntry> initial;
  std::vector<NamedEntry> exact;
  std::vector<Entry> complex_fields;
  std::optional<Entry> seed;
  std::optional<Entry> description;
  std::optional<Entry> dealias;
  std::optional<Entry> steps;
  std::optional<Entry> method;
  std::optional<Entry> stabilize;
  /// In the order of the file.
  std::vector<NamedEntry> parameters;
  std::vector<NamedEntry> operators;
  std::vector<NamedEntry> coefficients;
  std::vector<NamedEntry> invariants;
  std::vector<NamedEntry> diagnostics;
  std::vector<NamedEntry> derived_fields;
};

/// Throws InputError.
Document read_document(const Source& source);

/// With `initial` as in Replacements.
Document with_initial(Document document, const std::map<std::string, std::string>& initial);

}  // namespace phistep::detail::file
